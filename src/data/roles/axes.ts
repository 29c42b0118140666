// L and T by their names. Each list of ranks is the rule: the user's pattern, then the file, then its path.
import { isNumeric, seemsNumeric, varies, type Column } from '../table/table.js';
import { asSpread } from './errors.js';
import { bestOf, type Lookup, type Test } from './lookup.js';
import { isAside } from './positions.js';
import { COUNT_NAMES, FAILURE_NAMES, isNamed, SIZE_NAMES, TEMPERATURE_NAMES } from './vocabulary.js';

/** A column of text under such a name, as `noise` often is, names a model. */
const inFile = (names: readonly string[]): Test => {
  return (column) => column.origin !== 'label' && isNamed(column.name, names) && seemsNumeric(column);
};
const inPath = (...names: readonly string[][]): Test => {
  return (column) => column.origin === 'label' && isNamed(column.name, ...names) && isNumeric(column);
};
/** In sinter's metadata, `t` and `l` are more often the errors that a code corrects and the side of its torus. */
const inMetadata = (key: string): Test => {
  return (column) => column.origin === 'metadata' && column.name === key && varies(column);
};
const both = (first: Test, second: Test): Test => {
  return (column) => first(column) && second(column);
};

/** `N` or `d` may also count samples or dimensions, so an `L` in the path comes before them. */
export function findSize(lookup: Lookup, free: readonly Column[]): Column | undefined {
  const [sure, likely] = SIZE_NAMES;
  const hasDeviation = free.some((column) => asSpread(column)?.isDeviation);
  const hasCounts = free.some(({ name, origin }) => origin === 'metadata' || isNamed(name, FAILURE_NAMES));
  const candidates = bestOf(free, [
    both(inPath(sure, likely), ({ hint }) => hint === 'stated'),
    inMetadata('d'),
    inFile(sure),
    inPath(sure),
    both(inFile(likely), ({ name }) => !(hasDeviation && isNamed(name, COUNT_NAMES))),
    inPath(likely),
    inFile(likely),
  ]);
  // The labels of the file's comments and groups come before those of its path.
  if (candidates[0]?.origin === 'label') return candidates[0];
  return lookup.chooseOne(
    'L',
    candidates,
    varies,
    ({ name }) => name === 'L',
    ({ name }) => name === 'd' && hasCounts,
  );
}

/** `controls` are the names in the user's own form, and `isMeasured` tells a column that has errors. */
export function findTemperature(
  lookup: Lookup,
  free: readonly Column[],
  controls: readonly string[],
  isMeasured: Test,
): Column | undefined {
  const [sure, likely, possible] = TEMPERATURE_NAMES;
  const isScanned: Test = (column) => varies(column) && !isMeasured(column);
  const matters: Test = (column) => !isAside(column);
  // With no counts of failures, these are more often what was measured.
  const rates = free.some(({ name }) => isNamed(name, FAILURE_NAMES)) ? ['errorrate', 'errorprobability'] : [];
  // Beside qecsim's logical_failure_rate, the physical_error_rate is measured too.
  const hasMeasuredRates = free.some(({ name }) => name === 'logical_failure_rate');
  const candidates = bestOf(free, [
    ({ hint, name }) => hint === 'stated' && name === 'T',
    inMetadata('p'),
    inFile(sure),
    ...controls.map((control) => both(({ name }) => name === control, isScanned)),
    inFile(hasMeasuredRates ? ['errorprobability'] : []),
    both(inFile(likely), isScanned),
    both(inPath(sure, likely), matters),
    both(inFile(possible), isScanned),
    both(inPath(possible), matters),
    both(inFile(rates), isScanned),
    inFile(likely),
    inFile(rates),
    inPath(sure),
    inPath(likely),
    inFile(possible),
    inPath(possible),
  ]);
  // Of p and P, the first is the probability and the second what was measured.
  return lookup.chooseOne('T', candidates, varies, ({ name }) => name !== 't' && name !== 'P');
}
