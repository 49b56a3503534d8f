import { join } from 'node:path';
import { expect, it } from 'vitest';
import { apply, plan, Person, Project, Role } from '../../../src/index.js';
import * as bayoosoft from '../../../src/providers/bayoosoft/constructs.js';
import { ROOT } from '../../support/binary.js';
import { expectSuccess } from '../../support/world.js';
import {
  acme,
  connection,
  CRM,
  FINANCE,
  HANDBOOK,
  LEDGER,
  open,
  PROJECTS,
  SHARE,
} from './fixture.js';

const EXAMPLE = join(ROOT, 'examples/bayoosoft');

it('applies the example, and then finds nothing to do', async () => {
  const world = await open();
  expectSuccess(await apply(EXAMPLE, world.optionsOf()));
  expect((await plan(EXAMPLE, world.optionsOf())).changes).toEqual([]);
});

it('plans the same from constructs as from the example', async () => {
  const project = new Project('acme', { timeZone: 'Europe/Berlin' });
  const files = new bayoosoft.Bayoosoft(project, 'files', {
    connection,
    accounts: 'ACME\\{user}',
    timeZone: 'Europe/Berlin',
    groups: [acme('staff')],
    exclusive: [FINANCE],
  });
  const projects = new bayoosoft.Folder(files, PROJECTS, {
    collection: bayoosoft.FolderCollection.external(SHARE),
    owners: [acme('ada')],
    responsibles: [acme('ada'), acme('grace')],
  });
  const auditors = new bayoosoft.Profile(files, 'Auditors', {
    responsibles: [acme('nora')],
    initial: { description: 'Reads the books for the annual audit' },
  });
  auditors.addMember({ user: acme('vera') }, { valid_through: '2039-03-31' });
  const finance = new bayoosoft.Folder(files, FINANCE);
  finance.permit({ profile: 'Accountants' }, 'write');
  finance.permit({ profile: auditors }, 'read');
  new bayoosoft.Item(files, CRM).permit({ user: acme('rosa') }, 'owner');
  new bayoosoft.Item(files, LEDGER).permit({ profile: auditors }, 'view');
  new bayoosoft.Permission(files, 'Engineering', {
    folder: `${SHARE}\\Engineering`,
    group: acme('engineering'),
    permission: 'write',
  });

  const [ada, grace, quinn] = ['Ada', 'Grace', 'Quinn'].map(
    (name) => new Person(project, name, { email: `${name.toLowerCase()}@example.com` }),
  );
  new Role(project, 'Database team', { members: [ada, grace] }).grant(files, {
    write: [projects],
    read: [bayoosoft.Site.external(HANDBOOK)],
  });
  new Role(project, 'Bookkeeping')
    .add(quinn, { until: '2039-12-31' })
    .grant(files, { profiles: ['Accountants'], items: { [LEDGER]: ['view', 'book'] } });

  const world = await open();
  const planOf = async (source) => {
    const { changes, impact } = await plan(source, world.optionsOf());
    return { changes: changes.map((change) => ({ ...change, place: undefined })), impact };
  };
  expect(await planOf(project)).toEqual(await planOf(EXAMPLE));
});
