const words = (...lines: string[]): string[] => lines.join(' ').split(' ');
const withPlurals = (line: string): string[] => words(line).flatMap((word) => [word, `${word}s`]);

const size = words('l ls size sizes systemsize systemsizes linearsize latticesize lvalues llist');
const likelySize = words(
  'lx length n ns d distance distances codedistance sites nsites numsites nspins qubits nqubits',
);
const temperature = words('t ts temp temps temperature temperatures kt kbt tvalues tlist');
const likelyControl = words(
  'beta betas β inversetemperature p ps prob probability w ws disorder noise physicalerrorrate control controlparameter',
);
const possibleControl = words(
  'k h g j u v x coupling field lambda λ mu μ kappa κ delta δ gamma γ alpha α rho ρ density',
);
const anyControl = [...temperature, ...likelyControl, ...possibleControl];

/** What people call their columns, in lower case and without punctuation. A control is what drives the transition. */
export const NAMES = {
  size,
  likelySize,
  temperature,
  likelyControl,
  possibleControl,
  anyControl,
  anySize: [...size, ...likelySize],
  usualControl: [...temperature, ...likelyControl],
  /** These mean a different system when they take different values. */
  setting: words(
    'decoder model errormodel noisemodel basis code lattice boundary bc q j1 j2 jz hx hz dim dimension',
    ...anyControl,
  ),
  observable: words('a y value values observable obs mean means average avg'),
  quantity: words(
    'binder binderratio bindercumulant cumulant u u4 b g m m2 m4 mag magnetization magnetisation orderparameter chi χ',
    'susceptibility c cv specificheat e energy xi ξ correlationlength s entropy r ratio pinf strength spanning',
    'logicalerrorrate',
  ),
  /** The last part of a path such as `binder/mean`, which stands for `binder` itself. */
  mean: words('mean value avg average'),
  error: withPlurals('err error errorbar sigma σ se sem stderr stderror standarderror unc uncertainty uncertainties'),
  deviation: withPlurals('sd std stdev stddev standarddeviation'),
  /** Measures of uncertainty that are not a standard error, and so are never used unasked. */
  variance: withPlurals('var variance ci ci95'),
  count: words('n count counts samples nsamples numsamples runs nrun nruns realizations realisations trials'),
  failures: words(
    'failures fails nfail nfails nfailures numfailures errors nerrors numerrors logicalerrors successes hits',
  ),
  shots: words('shots nshots numshots trials ntrials numtrials attempts'),
  discards: words('discards discarded'),
  rounds: words('rounds nrounds numrounds'),
  likelyRounds: words('r cycles ncycles numcycles timesteps'),
  /** These tell runs apart, or say what they cost, and so are neither measured nor controlled. */
  bookkeeping: words(
    'seed run sample bin block batch rep repeat replica realization realisation trial config configuration iter iteration',
    'step steps sweep sweeps mcs index idx i id sampleid runid strongid job part unnamed0 seconds runtime walltime',
    'date timestamp host note notes comment customcounts thermalization binsize rebinlen rebincount',
    'internalbinlen autocorrtime discarded seeds bins replicas realizations realisations',
  ),
};

/** A column of such a name must not hide the parameter from a formula. */
export const PARAMETER_NAME = /^(?:Tc|c1|c2(?:_\w+)?|nu|alpha|beta|gamma|delta|eta|theta|omega|field|b|z|L0|p1|p2)$/;

export function compact(name: string): string {
  return name
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, '');
}

/** A header as the lists above have it, without its unit: `T (K)`, `T [K]` and `T / K` all give `t`. */
export function keyOf(name: string): string {
  return compact(name.replace(/(?<=.)[([/].*/s, ''));
}

export function isNamed(name: string, ...lists: readonly (readonly string[])[]): boolean {
  const key = keyOf(name);
  return lists.some((list) => list.includes(key));
}

/** Whether a header names a time. A capital T is a temperature. */
export function isTimeName(name: string): boolean {
  return name === 't' || isNamed(name, ['time', 'times']);
}

/** A header as a formula can spell it. */
export function identifierOf(name: string): string {
  return name.replace(/[^\p{L}\p{N}_]+/gu, '_').replace(/^_|_$/g, '');
}

export function lastPart(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** A path without its last part. */
export function parentOf(path: string): string {
  return path.slice(0, Math.max(0, path.lastIndexOf('/')));
}

/** What a path such as `results/binder/mean` is the mean of, if anything. */
export function measuredBy(path: string): string {
  return isNamed(lastPart(path), NAMES.mean) ? lastPart(parentOf(path)) : '';
}

/** Whether these are the whole numbers from 0 or 1 upwards, in any order. */
export function isCounter(values: Iterable<number>): boolean {
  const numbers = Float64Array.from(new Set(values)).sort();
  return (numbers[0] === 0 || numbers[0] === 1) && numbers.every((value, at) => value === numbers[0] + at);
}
