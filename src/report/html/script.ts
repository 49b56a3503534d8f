export const PAGE_SIZE = 100;

/**
 * Every row is in the page, so it is whole in print and without scripts. Only a page of them is
 * laid out at a time, which is what keeps it quick. The script never writes markup.
 */
export const SCRIPT = String.raw`
const byId = (id) => document.getElementById(id);
const [search, system, effect, more] = ['search', 'system', 'effect', 'more'].map(byId);
const rows = Array.from(byId('rows').rows);
const number = (amount) => amount.toLocaleString('en');
let texts;
let limit = ${PAGE_SIZE};

function update() {
  const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
  if (words.length > 0) texts ??= rows.map((row) => row.textContent.toLowerCase());
  const matches = [];
  rows.forEach((row, index) => {
    const matching =
      (!system.value || row.dataset.system === system.value) &&
      (!effect.value || row.dataset.effect === effect.value) &&
      words.every((word) => texts[index].includes(word));
    row.toggleAttribute('hidden', !matching);
    if (matching) row.classList.toggle('later', matches.push(row) > limit);
  });
  const total = number(rows.length) + (rows.length === 1 ? ' entry' : ' entries');
  byId('status').textContent =
    matches.length === rows.length ? total : number(matches.length) + ' of ' + total;
  byId('nothing').hidden = matches.length > 0;
  more.hidden = matches.length <= limit;
  more.textContent = 'Show more (' + number(matches.length - limit) + ' left)';
  return matches;
}

for (const control of [search, system, effect]) {
  control.addEventListener('input', () => {
    limit = ${PAGE_SIZE};
    update();
  });
}

more.addEventListener('click', () => {
  const firstNew = limit;
  limit *= 2;
  const row = update()[firstNew];
  row.tabIndex = -1;
  row.focus();
});

document.addEventListener('keydown', (event) => {
  if (event.key !== '/' || event.target === search || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  search.focus();
});

document.body.classList.add('scripted');
update();
`;
