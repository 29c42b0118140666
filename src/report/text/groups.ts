import type { GroupedResult, GroupResult } from '../../analysis/groups.js';
import type { Result } from '../../analysis/result.js';
import { rounded, withError } from '../../base/rounding.js';
import type { Warning } from '../../base/warning.js';
import { printable } from '../../base/wording.js';
import { shownEstimates } from '../typeset/notation.js';
import { symbolOf } from '../typeset/symbols.js';
import { formLines } from './result.js';
import { alignColumns } from './table.js';

type Estimates = Result['parameters'];

export const shownValue = (value: GroupResult['by'][string]): string => printable(String(value ?? 'none'));

/** Such as `eta = 10, basis = X`. */
export function groupName({ by }: Pick<GroupResult, 'by'>): string {
  return Object.entries(by)
    .map(([name, value]) => `${name} = ${shownValue(value)}`)
    .join(', ');
}

/** `names` are the fitted parameters that all groups have. The estimates have β or γ as the `first` fit does. */
export function estimatesOf({ groups }: GroupedResult): { first?: Result; names: string[]; estimates: Estimates[] } {
  const first = groups.find(({ result }) => result)?.result ?? undefined;
  const estimates = groups.map(({ result }) => (result ? shownEstimates(result, first?.parameters) : {}));
  const free = estimates.flatMap((ofGroup) => Object.keys(ofGroup).filter((name) => !ofGroup[name].fixed));
  // The size of a correction to scaling differs with the variant, so only what every fit has is compared.
  const isShared = (name: string): boolean =>
    groups.every(({ result }, at) => !result || Object.hasOwn(estimates[at], name));
  return { first, names: [...new Set(free)].filter(isShared), estimates };
}

/** The cells of one row for each group: its values, the estimates of `estimatesOf`, χ²/dof and the verdict. */
export function groupRows(grouped: GroupedResult): string[][] {
  const { names, estimates } = estimatesOf(grouped);
  return grouped.groups.map(({ by, result }, at) => [
    ...Object.values(by).map(shownValue),
    ...names.map((name) => (result ? withError(estimates[at][name].value, estimates[at][name].error) : '')),
    result ? rounded(result.chi2PerDof) : '',
    result?.verdict ?? 'no fit',
  ]);
}

export function formatGroups(grouped: GroupedResult): string {
  const { first, names } = estimatesOf(grouped);
  const head = [...Object.keys(grouped.groups[0].by), ...names.map(symbolOf), 'χ²/dof', 'verdict'];
  return [...(first ? formLines(first) : []), '', ...alignColumns([head, ...groupRows(grouped)])].join('\n');
}

/** Each warning once, and each failure. One that only some of the groups have starts with their names. */
export function groupWarnings({ groups }: GroupedResult): Pick<Warning, 'message'>[] {
  const messagesOf = ({ result, error }: GroupResult): string[] =>
    result?.warnings.map(({ message }) => message) ?? [`no fit: ${error}`];
  return [...new Set(groups.flatMap(messagesOf))].map((message) => {
    const sharing = groups.filter((group) => messagesOf(group).includes(message));
    return { message: sharing.length < groups.length ? `${sharing.map(groupName).join('; ')}: ${message}` : message };
  });
}
