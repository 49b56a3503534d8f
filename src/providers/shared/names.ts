/** The `foldName` of a kind whose names the vendor compares without regard to case. */
export function foldCase(name: string): string {
  return name.toLowerCase();
}
