/** What people call their columns, in lower case and without punctuation. Where a name has tiers, the first wins. */

const words = (text: string): string[] => text.split(' ');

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

export const OBSERVABLE_NAMES = [
  words('a y value values observable obs mean average avg'),
  words(
    'binder binderratio bindercumulant cumulant u u4 b g m m2 m4 mag magnetization magnetisation orderparameter chi χ ' +
      'susceptibility c cv specificheat e energy xi ξ correlationlength s entropy r ratio pinf strength spanning ' +
      'logicalerrorrate',
  ),
];

export const ERROR_NAMES = words(
  'err errs error errors errorbar sigma σ se sem stderr stderror standarderror unc uncertainty',
);
/** These mark an error only in front of a name: dm, delta_m. */
export const ERROR_PREFIXES = words('d delta δ');
export const DEVIATION_NAMES = words('sd std stdev stddev standarddeviation');
export const COUNT_NAMES = words(
  'n count counts samples nsamples numsamples runs nruns realizations realisations trials',
);
export const FAILURE_NAMES = words(
  'failures fails nfail nfails nfailures numfailures errors nerrors numerrors logicalerrors successes hits',
);
export const SHOT_NAMES = [words('shots nshots numshots trials ntrials numtrials attempts'), COUNT_NAMES];

/** Columns that tell runs apart, or say what they cost, and so are neither measured nor controlled. */
export const BOOKKEEPING_NAMES = words(
  'seed run sample bin block batch rep repeat replica realization realisation trial config configuration iter iteration ' +
    'step steps sweep sweeps mcs index idx i id sampleid runid strongid job part unnamed0 seconds runtime walltime ' +
    'date timestamp host note notes comment customcounts',
);

/** Besides the names of temperatures, those that mean a different system when they take different values. */
export const SETTING_NAMES = words('decoder model basis code lattice boundary bc q j1 j2 jz hx hz dim dimension');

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

/** A header as a formula can spell it. */
export function identifierOf(name: string): string {
  return name.replace(/[^\p{L}\p{N}_]+/gu, '_').replace(/^_|_$/g, '');
}
