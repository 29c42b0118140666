import { isNumeric, listed, shellWord, titleOf, varies, type Column } from '../table/table.js';
import { COUNT_NAMES, FAILURE_NAMES, isNamed, measuredBy, SIZE_NAMES, TEMPERATURE_NAMES } from './vocabulary.js';
import { asSpread } from './errors.js';
import type { Lookup } from './lookup.js';

type Test = (column: Column) => boolean;

/** The columns of the first rank that has any. */
export function bestOf(columns: readonly Column[], ranks: readonly Test[]): Column[] {
  return ranks.map((test) => columns.filter(test)).find(({ length }) => length > 0) ?? [];
}

/** Narrows the candidates by each preference that some of them meet, and refuses to choose among those left. */
export function chooseOne(
  lookup: Lookup,
  role: string,
  candidates: readonly Column[],
  preferences: readonly Test[] = [],
): Column | undefined {
  let left = candidates;
  for (const test of preferences) if (left.length > 1 && left.some(test)) left = left.filter(test);
  if (left.length < 2) return left[0];
  const example = measuredBy(left[0].name) || left[0].name || lookup.positioned.indexOf(left[0]) + 1;
  throw lookup.refuse(
    `${role} could be any of ${listed(left.map(titleOf))}; choose with --columns ${shellWord(`${role}=${example}`)}`,
  );
}

const inTable = (names: readonly string[]): Test => {
  return (column) => column.origin !== 'label' && isNamed(column.name, names);
};
const inLabel = (...names: readonly string[][]): Test => {
  return (column) => column.origin === 'label' && isNamed(column.name, ...names);
};

/** In sinter's metadata, `t` and `l` are more often the errors that a code corrects and the side of its torus. */
const inMetadata = (key: string): Test => {
  return (column) => column.origin === 'metadata' && column.name === key && varies(column);
};

/** `N` or `d` may also count samples or dimensions, so a size that the file's name states comes first. */
export function findSize(lookup: Lookup, free: readonly Column[]): Column | undefined {
  const [sure, likely] = SIZE_NAMES;
  const hasDeviation = free.some((column) => asSpread(column)?.isDeviation);
  const countsSamples: Test = ({ name }) => hasDeviation && isNamed(name, COUNT_NAMES);
  const candidates = bestOf(free, [
    (column) => column.isStated === true && isNamed(column.name, sure, likely),
    inMetadata('d'),
    inTable(sure),
    (column) => inLabel(sure)(column) && varies(column),
    inLabel(sure),
    (column) => inTable(likely)(column) && isNumeric(column) && !countsSamples(column),
    inLabel(likely),
    inTable(likely),
  ]);
  if (candidates[0]?.origin === 'label') return candidates.at(-1);
  return chooseOne(lookup, 'L', candidates, [
    varies,
    ({ name }) => name === 'L',
    ({ name }) => name === 'd' && free.some((one) => one.origin === 'metadata' || isNamed(one.name, FAILURE_NAMES)),
  ]);
}

/** `controls` are the names in the user's own form, and `isMeasured` tells a column that has errors. */
export function findTemperature(
  lookup: Lookup,
  free: readonly Column[],
  controls: readonly string[],
  isMeasured: Test,
): Column | undefined {
  const [sure, likely, possible] = TEMPERATURE_NAMES;
  const swept = (test: Test): Test => {
    return (column) => test(column) && varies(column) && !isMeasured(column);
  };
  const inForm = controls.map((control) => swept(({ name }) => name === control));
  // With no counts of failures, these are more often what was measured.
  const rates = free.some(({ name }) => isNamed(name, FAILURE_NAMES)) ? ['errorrate', 'errorprobability'] : [];
  // Beside qecsim's logical_failure_rate, the physical_error_rate is measured too.
  const hasMeasuredRates = free.some(({ name }) => name === 'logical_failure_rate');
  const candidates = bestOf(free, [
    ({ isStated, name }) => isStated === true && name === 'T',
    inMetadata('p'),
    inTable(sure),
    ...inForm,
    inTable(hasMeasuredRates ? ['errorprobability'] : []),
    swept(inTable(likely)),
    inLabel(sure, likely),
    swept(inTable(possible)),
    inLabel(possible),
    swept(inTable(rates)),
    inTable(likely),
    inTable(rates),
    inTable(possible),
  ]);
  // Of p and P, the first is the probability and the second what was measured.
  return chooseOne(lookup, 'T', candidates, [varies, ({ name }) => name !== 't' && name !== 'P']);
}
