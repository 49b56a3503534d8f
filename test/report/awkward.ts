/** Names and notes that some format would act on if it took them for its own. */
export const AWKWARD_TEXTS = [
  '</td></details><script>document.title = "ran"</script><img src=x onerror="document.title = 1">',
  '" autofocus onfocus="document.title = 1',
  '| a | b |\n|---|---|',
  '@everyone @acme/admins #12 acme/policy#3 GH-4 !5 ~label %milestone $6 &7 :tada: deadbeef',
  '[link](https://example.com) ![x](y) www.example.com **bold** _it_ ~~gone~~ <!-- hidden',
  '`code` ``` ````\n```\n# heading',
  '\n/merge\r/close',
  '::error::stop\n::add-mask::x ##[warning]x ##vso[task.complete]',
  ':',
  '\u001b[2J\u001b]8;;x\u0007\u009b31m\u202egnp\u2066\u2028',
  '1. first',
  '> quote',
  '---',
  '\\',
  ' ',
  '',
];

/** What a terminal or a pipeline's log would act on. */
export const ACTIVE_IN_A_LOG = /(?![\n\u200c\u200d])[\p{Cc}\p{Cf}\p{Zl}\p{Zp}]|^\s*::|##(vso)?\[/mu;
