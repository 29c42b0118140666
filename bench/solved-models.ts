// Exactly solved models, whose corrections to scaling are nature's own.

export interface SolvedModel {
  readonly A: (L: number, T: number) => number;
  /** With no c2, the observable is dimensionless. */
  readonly truth: { readonly Tc: number; readonly c1: number; readonly c2?: number };
  readonly ladders: readonly (readonly number[])[];
  /** The critical region of size L reaches about width·L^-c1 from Tc. */
  readonly width: number;
}

const LENGTHS = [
  [8, 12, 16, 24, 32, 48],
  [8, 16, 32, 64, 128, 256],
  [16, 24, 32, 48, 64, 96],
  [10, 14, 20, 28, 40, 56],
];
const CUBES = [
  [8, 12, 16, 24, 32, 48],
  [6, 8, 12, 16, 20, 24],
  [12, 16, 20, 24, 32, 40],
];
const VOLUMES = [
  [64, 128, 256, 512, 1024, 2048],
  [100, 400, 1600, 6400, 25600, 51200],
  [200, 400, 800, 1600, 3200, 6400],
];
const STEPS = [
  [32, 64, 128, 256, 512, 768],
  [50, 100, 200, 300, 400, 600],
];

function total(count: number, term: (index: number) => number): number {
  let sum = 0;
  for (let index = 0; index < count; index++) sum += term(index);
  return sum;
}

/** The μ of a spherical model: the mean of 1/(μ + ε) over its modes is 1/T. */
function sphericalMass(modes: readonly (readonly [energy: number, share: number])[], T: number): number {
  let mass = modes[0][1] * T;
  for (let round = 0; round < 200; round++) {
    let [mean, slope] = [0, 0];
    for (const [energy, share] of modes)
      [mean, slope] = [mean + share / (mass + energy), slope + share / (mass + energy) ** 2];
    const step = (mean * (mean * T - 1)) / slope;
    mass += step;
    if (Math.abs(step) < 1e-12 * mass) break;
  }
  return mass;
}

const cubicModes = new Map<number, [number, number][]>();
function cubicMass(L: number, T: number): number {
  if (!cubicModes.has(L)) {
    const modes: [number, number][] = [];
    const [energy, count] = [
      (k: number) => 4 * Math.sin((Math.PI * k) / L) ** 2,
      (k: number) => (k === 0 || 2 * k === L ? 1 : 2),
    ];
    for (let a = 0; 2 * a <= L; a++)
      for (let b = 0; b <= a; b++)
        for (let c = 0; c <= b; c++) {
          const orders = a === c ? 1 : a === b || b === c ? 3 : 6;
          modes.push([energy(a) + energy(b) + energy(c), (orders * count(a) * count(b) * count(c)) / L ** 3]);
        }
    cubicModes.set(L, modes);
  }
  return sphericalMass(cubicModes.get(L) ?? [], T);
}

/** A ring with couplings that fall as r^-1.6. Its corrections have θ = 1/2, as magnets in three dimensions have. */
function longRangeMass(N: number, T: number): number {
  const mode = (k: number): [number, number] => [
    (2 * Math.sin((Math.PI * k) / N)) ** 0.6,
    (k === 0 || 2 * k === N ? 1 : 2) / N,
  ];
  return sphericalMass(
    Array.from({ length: N / 2 + 1 }, (_, k) => mode(k)),
    T,
  );
}

/** Onsager's γ of mode k, on a ring of L sites. */
function onsagerGamma(L: number, T: number, k: number): number {
  const K = 1 / T;
  return k === 0
    ? 2 * K + Math.log(Math.tanh(K))
    : Math.acosh(Math.cosh(2 * K) ** 2 / Math.sinh(2 * K) - Math.cos((Math.PI * k) / L));
}

/** Z with an antiperiodic seam over Z without, for the Ising model on a torus, from Kaufman's four products. */
function seamRatio(L: number, T: number): number {
  const gamma = (k: number): number => onsagerGamma(L, T, k);
  const [Z1, Z2, Z3, Z4] = [
    [1, 1],
    [1, -1],
    [0, 1],
    [0, -1],
  ].map(([odd, side]) => {
    let product = 1;
    for (let r = 0; r < L; r++) {
      const [own, unit] = [(L * gamma(2 * r + odd)) / 2, (L * gamma(2 * r + 1)) / 2];
      product *= Math.exp(own - unit) + side * Math.exp(-own - unit);
    }
    return product;
  });
  return (Z1 + Z2 - Z3 - Z4) / (Z1 + Z2 + Z3 + Z4);
}

/** The share of a polymer's L steps that touch a wall, each touch weighing e^h, when loops have the tail n^-α. */
function contactShare(alpha: number, L: number, h: number): number {
  const [Z, touches] = [[1], [0]];
  const tail = Array.from({ length: L + 2 }, (_, n) => n ** -alpha);
  for (let n = 1; n <= L; n++) {
    Z[n] = Math.exp(h) * total(n, (m) => Z[m] * (tail[n - m] - tail[n - m + 1]));
    touches[n] = Z[n] + Math.exp(h) * total(n, (m) => touches[m] * (tail[n - m] - tail[n - m + 1]));
  }
  return total(L + 1, (m) => touches[m] * tail[L - m + 1]) / total(L + 1, (m) => Z[m] * tail[L - m + 1]) / L;
}

function iterated(count: number, first: number, step: (value: number) => number): number {
  let value = first;
  for (let round = 0; round < count; round++) value = step(value);
  return value;
}

/** The mean of f(n/N) when n + 1 is `ratio(n)` times as likely as n. */
function ladderMean(N: number, first: number, ratio: (n: number) => number, f: (share: number) => number): number {
  const logs = [0];
  for (let n = first; n < N; n++) logs.push(logs[logs.length - 1] + Math.log(ratio(n)));
  const top = logs.reduce((a, b) => Math.max(a, b));
  return (
    total(logs.length, (k) => Math.exp(logs[k] - top) * f((first + k) / N)) /
    total(logs.length, (k) => Math.exp(logs[k] - top))
  );
}

/** The mean of f(m) in a Landau theory at its tricritical point, with the next term kept. */
function tricriticalMean(N: number, T: number, f: (m: number) => number): number {
  const weight = (m: number): number => Math.exp(-N * (0.5 * Math.log(T) * m * m + m ** 6 / 6 + m ** 8 / 16));
  return total(600, (k) => weight((k + 0.5) / 400) * f((k + 0.5) / 400)) / total(600, (k) => weight((k + 0.5) / 400));
}

/** The share of N free bosons in a periodic box that are in the ground state, at unit density. */
function condensateShare(N: number, T: number): number {
  const level = (2 * Math.PI ** 2) / N ** (2 / 3) / T;
  const single = Array.from(
    { length: N + 1 },
    (_, k) => (1 + 2 * total(30, (n) => Math.exp(-k * level * (n + 1) ** 2))) ** 3,
  );
  const Z = [1e-150];
  for (let n = 1; n <= N; n++) Z[n] = total(n, (m) => single[n - m] * Z[m]) / n;
  return total(N, (m) => Z[m]) / Z[N] / N;
}

/** The gap of the Ising chain in a transverse field h, with open ends, by inverse iteration. */
function openGap(L: number, h: number): number {
  let [vector, norm] = [new Array<number>(L).fill(1), 1];
  for (let round = 0; round < 300; round++) {
    for (let i = 0; i < L; i++) vector[i] = (vector[i] + (vector[i - 1] ?? 0)) / h;
    for (let i = L - 1; i >= 0; i--) vector[i] = (vector[i] + (vector[i + 1] ?? 0)) / h;
    norm = Math.hypot(...vector);
    vector = vector.map((value) => value / norm);
  }
  return 2 / Math.sqrt(norm);
}

/** The gap of N spins that all attract each other, in a transverse field h: between the lowest even and odd levels. */
function collectiveGap(N: number, h: number): number {
  const square = (m: number): number => (N / 2) * (N / 2 + 1) - m * (m + 1);
  const lowest = (flips: number): number => {
    let [low, high] = [-3 * N, 0];
    // Bisection: the matrix is tridiagonal, and has a level below E if a pivot of H - E is negative.
    for (let round = 0; round < 62; round++) {
      const E = (low + high) / 2;
      let pivot = Infinity;
      for (let m = N / 2 - flips; m >= -N / 2 && pivot > 0; m -= 2)
        pivot = -(square(m) + m) / N - 2 * h * m - E - (square(m + 1) * square(m)) / (4 * N * N) / pivot;
      [low, high] = pivot > 0 ? [E, high] : [low, E];
    }
    return low;
  };
  return lowest(1) - lowest(0);
}

/** The chance that a walker who starts beside a wall, and steps away from it with chance p, is alive after L steps. */
function walkerSurvival(L: number, p: number): number {
  let alive = [1];
  for (let step = 0; step < L; step++)
    alive = [...alive, 0].map((_, place) => p * (alive[place - 1] ?? 0) + (1 - p) * (alive[place + 1] ?? 0));
  return total(alive.length, (place) => alive[place]);
}

/** Six over Watson's integral; and Γ(0.7)²/Γ(0.4). */
const [CUBIC_TC, RING_TC] = [6 / 1.516386059151978, 1.298055332647558 ** 2 / 2.218159543757688];

/** The constants of the method were chosen on these. */
export const TUNING: Readonly<Record<string, SolvedModel>> = {
  'spherical χ': { A: (L, T) => T / cubicMass(L, T), truth: { Tc: CUBIC_TC, c1: 1, c2: -2 }, ladders: CUBES, width: 4 },
  'long-range ξ/L': {
    A: (N, T) => (longRangeMass(N, T) * N ** 0.6) ** -0.5,
    truth: { Tc: RING_TC, c1: 0.4 },
    ladders: VOLUMES,
    width: 0.6,
  },
  'long-range χ': {
    A: (N, T) => T / longRangeMass(N, T),
    truth: { Tc: RING_TC, c1: 0.4, c2: -0.6 },
    ladders: VOLUMES,
    width: 0.6,
  },
  'Ising seam': { A: seamRatio, truth: { Tc: 2 / Math.asinh(1), c1: 1 }, ladders: LENGTHS, width: 2 },
  'edge spin': {
    A: (L, h) => total(L, (l) => h ** (2 * l)) ** -0.5,
    truth: { Tc: 1, c1: 1, c2: 0.5 },
    ladders: LENGTHS,
    width: 1.2,
  },
  Wheatstone: {
    A: (L, p) => iterated(Math.log2(L), p, (q) => 2 * q ** 2 + 2 * q ** 3 - 5 * q ** 4 + 2 * q ** 5),
    truth: { Tc: 0.5, c1: Math.log2(13 / 8) },
    ladders: [
      [8, 16, 32, 64, 128, 256],
      [16, 32, 64, 128, 256, 512],
    ],
    width: 0.5,
  },
  epidemic: {
    A: (N, rate) =>
      ladderMean(
        N,
        1,
        (n) => rate * (1 - n / N),
        (share) => share,
      ),
    truth: { Tc: 1, c1: 0.5, c2: 0.5 },
    ladders: VOLUMES,
    width: 1.5,
  },
  'pinning 2/3': {
    A: (L, h) => contactShare(2 / 3, L, h),
    truth: { Tc: 0, c1: 2 / 3, c2: 1 / 3 },
    ladders: STEPS,
    width: 2,
  },
  'collective gap': {
    A: collectiveGap,
    truth: { Tc: 1, c1: 2 / 3, c2: 1 / 3 },
    ladders: [VOLUMES[0], VOLUMES[2]],
    width: 2,
  },
  'Ising strip L/ξ': {
    A: (L, T) => (L / 2) * total(L, (r) => onsagerGamma(L, T, 2 * r + 1) - onsagerGamma(L, T, 2 * r)),
    truth: { Tc: 2 / Math.asinh(1), c1: 1 },
    ladders: LENGTHS,
    width: 2,
  },
  'mean-field m': {
    A: (N, T) =>
      ladderMean(
        N,
        0,
        (n) => ((N - n) / (n + 1)) * Math.exp((2 * (2 * n + 1 - N)) / (N * T)),
        (share) => Math.abs(2 * share - 1),
      ),
    truth: { Tc: 1, c1: 0.5, c2: 0.25 },
    ladders: VOLUMES,
    width: 1.5,
  },
  walker: { A: walkerSurvival, truth: { Tc: 0.5, c1: 0.5, c2: 0.5 }, ladders: STEPS, width: 0.4 },
};

/** These were not looked at until the constants were fixed. */
export const HELD_OUT: Readonly<Record<string, SolvedModel>> = {
  'spherical ξ/L': {
    A: (L, T) => cubicMass(L, T) ** -0.5 / L,
    truth: { Tc: CUBIC_TC, c1: 1 },
    ladders: CUBES,
    width: 4,
  },
  branching: {
    A: (L, mean) => iterated(L, 1, (alive) => -Math.expm1(-mean * alive)),
    truth: { Tc: 1, c1: 1, c2: 1 },
    ladders: STEPS,
    width: 2,
  },
  'pinning 1/2': {
    A: (L, h) => contactShare(0.5, L, h),
    truth: { Tc: 0, c1: 0.5, c2: 0.5 },
    ladders: STEPS,
    width: 1.2,
  },
  'Bose gas': {
    A: condensateShare,
    truth: { Tc: (2 * Math.PI) / 2.612375348685488 ** (2 / 3), c1: 1 / 3, c2: 1 / 3 },
    ladders: [[50, 100, 200, 400, 600, 800]],
    width: 2,
  },
  'tricritical m': {
    A: (N, T) => tricriticalMean(N, T, (m) => m),
    truth: { Tc: 1, c1: 2 / 3, c2: 1 / 6 },
    ladders: VOLUMES,
    width: 2.5,
  },
  'tricritical ratio': {
    A: (N, T) => tricriticalMean(N, T, (m) => m ** 4) / tricriticalMean(N, T, (m) => m * m) ** 2,
    truth: { Tc: 1, c1: 2 / 3 },
    ladders: VOLUMES,
    width: 2.5,
  },
  'open gap': { A: openGap, truth: { Tc: 1, c1: 1, c2: 1 }, ladders: LENGTHS, width: 1.2 },
};
