// From the spectra at each number of neurons N to the exponents α and z.
import { solve } from 'ml-matrix';
import { warnIf, warning, type Warning } from '../base/warning.js';
import { goldenSectionMinimum } from '../numeric/golden-section.js';
import { polyfit } from '../numeric/polyfit.js';
import { range } from '../numeric/statistics.js';
import type { Jackknife, Measured, Omission } from './jackknife.js';
import { countAbove, type Spectrum } from './svca.js';

/** An exponent. Its `error` is the two parts added in quadrature. */
export interface Exponent extends Measured {
  /** From the jackknife over neurons and time. */
  readonly statistical: number;
  /** From other choices of ranks and sizes, and for z from its distance to 1/α. */
  readonly systematic: number;
}

/** The mean over the samples of one size. */
export interface SizeMean {
  readonly size: number;
  readonly repeats: number;
  /** `training` is the shared variance on the training frames. */
  spectrum(omission: Omission): Spectrum & { readonly training: readonly number[] };
}

/** Rank k of a level. */
interface Point {
  readonly level: number;
  readonly N: number;
  readonly k: number;
}

type Spectra = readonly ReturnType<SizeMean['spectrum']>[];
type Finding = { exponent: Exponent | null; warnings: Warning[] };
type Estimator = (spectra: Spectra) => number;

/** What a size needs to take part, and the sizes that z needs. */
const FEWEST = { ranks: 4, sizes: 3 };
/** α uses the components that keep this much of their training variance in the test. */
const KEPT = 0.5;
/** Ranks that differ by this many errors, and by this part of α, do not follow one power. */
const BENT = { errors: 3, part: 0.15 };
const LARGEST_Z = 3;

const sizesOf = (points: readonly Point[]): number[] => [...new Set(points.map(({ N }) => N))];
const positive = (value: number): number => Math.max(value, Number.EPSILON);

/**
 * Fits ln √(S·S') = a_N - α ln k + c k/N. Chance raises S', the variance on the training frames, by the factor by
 * which it lowers S, to first order. The last term is the first correction for a finite sample.
 */
function alphaOf(points: readonly Point[]): Estimator {
  const sizes = sizesOf(points);
  // Each decade of ranks counts alike. Larger samples scatter less.
  const weighted = ({ N, k }: Point, row: number[]): number[] =>
    row.map((value) => value * Math.sqrt(Math.sqrt(N) / k));
  const design = points.map((p) => weighted(p, [-Math.log(p.k), p.k / p.N, ...sizes.map((N) => Number(N === p.N))]));
  return (spectra) => {
    const logs = points.map((point) => {
      const [tested, trained] = [spectra[point.level].shared[point.k - 1], spectra[point.level].training[point.k - 1]];
      return weighted(point, [Math.log(Math.max(tested * trained, Number.MIN_VALUE)) / 2]);
    });
    return solve(design, logs).get(0, 0);
  };
}

/**
 * Collapses ln[R/(1 - R)] on a parabola in ln(k/N^z). The weights are those of least squares in R itself, so the
 * ranks near R = 1/2 count most.
 */
function zOf(points: readonly Point[], whole: Spectra): Estimator {
  const shares = (spectra: Spectra): number[] => points.map(({ level, k }) => spectra[level].reliability[k - 1]);
  const errors = shares(whole).map((R) => 1 / positive(R * (1 - R)));
  return (spectra) => {
    const odds = shares(spectra).map((R) => Math.log(positive(R) / positive(1 - R)));
    const scaled = (z: number): number[] => points.map(({ N, k }) => Math.log(k / N ** z));
    return goldenSectionMinimum((z) => polyfit(scaled(z), odds, { degree: 2, errors }).chi2, 0, LARGEST_Z);
  };
}

/** The first estimator gives the value. The others' largest shift from it, less its own noise, is the systematic error. */
function measure(
  levels: readonly SizeMean[],
  estimators: readonly Estimator[],
  jackknife: Jackknife,
): { exponent: Exponent; shifts: Measured[] } {
  const [{ value, error }, ...shifts] = jackknife.measure((omission) => {
    const spectra = levels.map((level) => level.spectrum(omission));
    const [first, ...others] = estimators.map((estimator) => estimator(spectra));
    return [first, ...others.map((other) => other - first)];
  });
  const systematic = Math.sqrt(Math.max(0, ...shifts.map((shift) => shift.value ** 2 - shift.error ** 2)));
  return { exponent: { value, error: Math.hypot(error, systematic), statistical: error, systematic }, shifts };
}

function notFound(name: 'alpha' | 'z', why: string): Finding {
  return { exponent: null, warnings: [warning(`no-${name}`, `no ${name}: ${why}`)] };
}

/** Leaves out the sizes with too few points. */
function usable(points: readonly Point[]): Point[] {
  return points.filter(({ N }) => points.filter((other) => other.N === N).length >= FEWEST.ranks);
}

function findAlpha(levels: readonly SizeMean[], reliable: readonly Point[], jackknife: Jackknife): Finding {
  const resolved = levels.map(({ spectrum }) => {
    const { shared, training } = spectrum({});
    const kept = shared.map((S, k) => S / training[k]);
    return countAbove(kept, KEPT);
  });
  const clear = usable(reliable.filter(({ level, k }) => k <= resolved[level]));
  const needed = `${FEWEST.ranks} components that are above the noise floor, and that keep half of their variance in the test`;
  if (clear.length === 0) return notFound('alpha', `it needs ${needed}`);
  const [first, last] = [clear[0].k, Math.max(...clear.map(({ k }) => k))];
  const variants = [
    clear.filter(({ k }) => k >= first * Math.cbrt(last / first)),
    clear.filter(({ k }) => k <= last / 2),
  ];
  const estimators = [clear, ...variants.map(usable).filter(({ length }) => length > 0)].map(alphaOf);
  const { exponent, shifts } = measure(levels, estimators, jackknife);
  const isBent = shifts.some(
    ({ value, error }) => Math.abs(value) > Math.max(BENT.errors * error, BENT.part * exponent.value),
  );
  const message = `alpha depends on which of the ranks ${first} to ${last} are fitted, so the spectrum is not one power law; look at its plot, and try --min-rank`;
  return { exponent, warnings: warnIf(isBent, 'not-a-power-law', message) };
}

/**
 * Among neurons drawn at random, component k stands out of the noise while N k^-α is above a constant. So z tends to
 * 1/α in large samples of a long recording. Its error must reach that limit, which has an error of its own.
 */
function withLimit(z: Exponent, alpha: Exponent): Exponent {
  const error = Math.max(z.error, Math.hypot(z.value - 1 / alpha.value, alpha.error / alpha.value ** 2));
  return { ...z, error, systematic: Math.sqrt(Math.max(0, error ** 2 - z.statistical ** 2)) };
}

function findZ(levels: readonly SizeMean[], reliable: readonly Point[], jackknife: Jackknife): Finding {
  const [sizes, spectra] = [sizesOf(reliable), levels.map(({ spectrum }) => spectrum({}))];
  if (sizes.length < FEWEST.sizes) {
    const needed = `${FEWEST.sizes} sizes with ${FEWEST.ranks} components above the noise floor`;
    return notFound('z', `it needs ${needed}, and there are ${sizes.length}`);
  }
  const variants = [undefined, sizes[0], sizes.at(-1)].map((without) => reliable.filter(({ N }) => N !== without));
  const estimators = variants.map((points) => zOf(points, spectra));
  const z = measure(levels, estimators, jackknife).exponent;
  if (z.value < 0.01 || z.value > LARGEST_Z - 0.01)
    return notFound('z', 'the reliabilities do not collapse at any z above 0');
  return { exponent: z, warnings: [] };
}

/** α and z, from the components that are above the floor. `isRandom` says whether neurons were drawn at random. */
export function findExponents(
  levels: readonly SizeMean[],
  jackknife: Jackknife,
  { floor, minRank, isRandom }: { floor: number; minRank: number; isRandom: boolean },
): { alpha: Exponent | null; z: Exponent | null; warnings: Warning[] } {
  const above = levels.flatMap(({ size, spectrum }, level) =>
    range(countAbove(spectrum({}).reliability, floor), 1).map((k) => ({ level, N: size, k })),
  );
  const reliable = usable(above.filter(({ k }) => k >= minRank));
  const { exponent: alpha, warnings } = findAlpha(levels, reliable, jackknife);
  const growth = findZ(levels, reliable, jackknife);
  const z = growth.exponent && alpha && isRandom ? withLimit(growth.exponent, alpha) : growth.exponent;
  return { alpha, z, warnings: [...warnings, ...growth.warnings] };
}
