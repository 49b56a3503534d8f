// OneWelcome may never return an application's `url`. So that a plan can still tell when it
// changes, the last one sent is kept in the description, ahead of the mark.
const NOTE = /\s*\[grantline-url:([^\s\]]*)\]$/;

export function withUrlNote(text: string | null | undefined, url: string | undefined): string {
  const note = url && `[grantline-url:${new URLSearchParams({ url }).toString()}]`;
  return [text, note].filter(Boolean).join(' ');
}

export function splitUrlNote(noted: string): { text: string; url?: string } {
  const url = new URLSearchParams(NOTE.exec(noted)?.[1]).get('url') ?? undefined;
  return { text: noted.replace(NOTE, ''), url };
}
