/** The `foldName` of a kind whose names the vendor compares without regard to case. */
export function foldCase(name: string): string {
  return name.toLowerCase();
}

/** Whether a name is one of the patterns, in any case. A last `*` stands for any ending. */
export function matcherOf(patterns: readonly string[]): (name: string) => boolean {
  const exact = new Set(patterns.map(foldCase));
  const prefixes = [...exact].filter((each) => each.endsWith('*')).map((each) => each.slice(0, -1));
  return (name) => {
    const folded = foldCase(name);
    return exact.has(folded) || prefixes.some((prefix) => folded.startsWith(prefix));
  };
}
