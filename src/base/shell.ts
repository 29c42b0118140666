/** The command with these words, for a POSIX shell. */
export function shellCommand(words: readonly string[]): string {
  const quote = (word: string): string => (/^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return ['fss', ...words.map(quote)].join(' ');
}
