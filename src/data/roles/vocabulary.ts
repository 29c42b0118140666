/** What people call their columns, in lower case and without punctuation. Where a name has tiers, the first wins. */

const words = (text: string): string[] => text.split(' ');
const withPlurals = (text: string): string[] => words(text).flatMap((word) => [word, `${word}s`]);

export const SIZE_NAMES = [
  words('l ls size sizes systemsize systemsizes linearsize latticesize lvalues llist'),
  words('lx length n ns d distance distances codedistance sites nsites numsites nspins qubits nqubits'),
];

export const TEMPERATURE_NAMES = [
  words('t ts temp temps temperature temperatures kt kbt tvalues tlist'),
  words(
    'beta betas β inversetemperature p ps prob probability w ws disorder noise physicalerrorrate control controlparameter',
  ),
  words('k h g j u v x coupling field lambda λ mu μ kappa κ delta δ gamma γ alpha α rho ρ density'),
];

/** Those that seldom mean anything but what drives the transition. */
export const USUAL_TEMPERATURES = TEMPERATURE_NAMES.slice(0, 2).flat();

export const OBSERVABLE_NAMES = [
  words('a y value values observable obs mean means average avg'),
  words(
    'binder binderratio bindercumulant cumulant u u4 b g m m2 m4 mag magnetization magnetisation orderparameter chi χ ' +
      'susceptibility c cv specificheat e energy xi ξ correlationlength s entropy r ratio pinf strength spanning ' +
      'logicalerrorrate',
  ),
];

export const ERROR_NAMES = withPlurals(
  'err error errorbar sigma σ se sem stderr stderror standarderror unc uncertainty uncertainties',
);
export const DEVIATION_NAMES = withPlurals('sd std stdev stddev standarddeviation');
export const COUNT_NAMES = words(
  'n count counts samples nsamples numsamples runs nrun nruns realizations realisations trials',
);
export const FAILURE_NAMES = words(
  'failures fails nfail nfails nfailures numfailures errors nerrors numerrors logicalerrors successes hits',
);
export const SHOT_NAMES = [
  words('shots nshots numshots trials ntrials numtrials attempts'),
  words('nrun nruns'),
  COUNT_NAMES,
];
export const DISCARD_NAMES = words('discards discarded');
export const ROUND_NAMES = [words('rounds nrounds numrounds'), words('r cycles ncycles numcycles timesteps')];
/** The last part of a path such as `binder/mean`, which stands for `binder` itself. */
export const MEAN_NAMES = words('mean value avg average');
/** Measures of uncertainty that are not a standard error, and so are never used unasked. */
export const VARIANCE_NAMES = withPlurals('var variance ci ci95');

/** Columns that tell runs apart, or say what they cost, and so are neither measured nor controlled. */
export const BOOKKEEPING_NAMES = words(
  'seed run sample bin block batch rep repeat replica realization realisation trial config configuration iter iteration ' +
    'step steps sweep sweeps mcs index idx i id sampleid runid strongid job part unnamed0 seconds runtime walltime ' +
    'date timestamp host note notes comment customcounts thermalization binsize rebinlen rebincount ' +
    'internalbinlen autocorrtime discarded seeds bins replicas realizations realisations',
);

/** Those that mean a different system when they take different values. */
export const SETTING_NAMES = [
  ...words('decoder model errormodel noisemodel basis code lattice boundary bc q j1 j2 jz hx hz dim dimension'),
  ...TEMPERATURE_NAMES.flat(),
];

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
  return isNamed(lastPart(path), MEAN_NAMES) ? lastPart(parentOf(path)) : '';
}

/** Whether these are the whole numbers from 0 or 1 upwards, in any order. */
export function isCounter(values: Iterable<number>): boolean {
  const numbers = Float64Array.from(new Set(values)).sort();
  return (numbers[0] === 0 || numbers[0] === 1) && numbers.every((value, at) => value === numbers[0] + at);
}
