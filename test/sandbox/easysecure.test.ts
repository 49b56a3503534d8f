import { XMLParser } from 'fast-xml-parser';
import { expect, it, onTestFinished } from 'vitest';
import { EasySecureStandIn } from '../../src/sandbox/easysecure/index.js';
import { serve } from '../../src/sandbox/server/serve.js';

const parser = new XMLParser({
  removeNSPrefix: true,
  parseTagValue: false,
  isArray: (name) => name === 'item',
});

async function start(options = {}) {
  const now = () => new Date('2026-01-01T10:00:00Z');
  const easySecure = new EasySecureStandIn({ bare: true, now, ...options });
  const { environment, close } = await serve(easySecure);
  onTestFinished(close);
  const code = environment.EASYSECURE_COMPANY_ID.replaceAll('&', '&amp;').replaceAll('<', '&lt;');

  async function send(operation, values, namespace = 'uen:esws') {
    const parameters = values.map((value) => `<p>${value}</p>`).join('\n');
    const reply = await fetch(environment.EASYSECURE_URL, {
      method: 'POST',
      headers: { 'content-type': 'text/xml' },
      body: `<?xml version="1.0"?>
        <e:Envelope xmlns:e="http://schemas.xmlsoap.org/soap/envelope/" xmlns:u="${namespace}">
          <e:Header/><e:Body><u:Esws.${operation}>${parameters}</u:Esws.${operation}></e:Body>
        </e:Envelope>`,
    });
    const { Body } = parser.parse(await reply.text()).Envelope;
    const value = Body[`Esws.${operation}Response`]?.return;
    return value?.item ?? value ?? Body.Fault;
  }
  const call = (operation, ...values) => send(operation, [code, ...values]);
  function write(id, { name = 'Eve', expiry = '', groups = '', card = '', location = '' } = {}) {
    const person = [id, '0123', name, '', 0, 0, '', expiry, '<info3>mark</info3>'];
    return call('updateUser2', ...person, groups, 1, card, card, '', 0, location, '', '', '', 0);
  }
  return { easySecure, send, call, write };
}

it('sends errors as ordinary replies and rows, and faults on a malformed call', async () => {
  const { send } = await start();
  expect(await send('getGroups', ['wrong', ''])).toEqual([
    { GroupId: 'ERROR_UNKNOWN_SECURITY_HASH' },
  ]);
  expect(await send('deleteUser', ['', 7, ''])).toBe('ERROR_NO_SECURITY_HASH');
  expect(await send('getGroups', ['', ''], 'urn:esws')).toHaveProperty('faultcode');
  expect(await send('getGroups', [''])).toMatchObject({ faultstring: 'Expected 2 parameters' });
});

it('defaults bad dates, skips unknown groups and keeps only Latin-1', async () => {
  const { call, write } = await start();
  const fields = { name: '&#321;ëk &amp;lt; Co', expiry: '2026-02-30', groups: '2;99;3' };
  expect(await write(7, fields)).toBe('INSERTED');
  expect(await call('getUsers', '', '', 7, 1)).toMatchObject([
    {
      Achternaam: '?ëk &lt; Co',
      PIN: '0123',
      StartDate: '2026-01-01 00:00:00',
      ExpireDate: '2030-12-31 23:59:00',
      GroupS: 'Warehouse;Parking',
      info3: 'mark',
    },
  ]);
});

it('uses the default group, overwrites an id and refuses a card in use', async () => {
  const { call, write } = await start();
  await write(7, { card: 'AB' });
  expect(await write(7, { name: 'Other', expiry: '2027-05-01 12:30:45' })).toBe('UPDATED');
  expect(await write(8, { card: 'AB' })).toMatch(/^Card details already exist/);
  expect(await call('getUsers', '', '', '', '')).toMatchObject([
    { Achternaam: 'Other', GroupS: 'Office', ExpireDate: '2027-05-01' },
  ]);
});

it('pages users, and ends on an error row', async () => {
  const { call, write } = await start({ pageSize: 2 });
  for (const id of [1, 2, 3]) await write(id);
  expect(await call('getUsers', 2, '', '', '')).toMatchObject([{ UserId: '3' }]);
  expect(await call('getUsers', 3, '', '', '')).toEqual([{ UserId: 'NO_USER_ID_FOUND' }]);
});

it('leaves a deleted user on the readers until each location syncs', async () => {
  const { easySecure, call } = await start({ bare: false });
  const onReaders = () => easySecure.openings('now').some(({ userId }) => userId === '9002');
  expect(await call('deleteUser', 9002, '')).toBe('User has been deleted');
  expect(await call('autoSync', 1, 0)).toHaveLength(64);
  expect(onReaders()).toBe(true);
  await call('autoSync', 2, 0);
  expect(onReaders()).toBe(false);
});

it('deletes a user of a Branch company one location at a time', async () => {
  const { call, write } = await start({ branches: true });
  expect(await write(7)).toMatch(/no group name specified/);
  await write(7, { groups: '1;2' });
  expect(await call('deleteUser', 7, 1)).toMatch(/^User is linked to multiple locations/);
  expect(await call('getUsers', '', '', '', '')).toMatchObject([{ GroupS: 'Warehouse' }]);
  expect(await call('deleteUser', 7, 2)).toBe('User has been deleted');
});

it('lists the scans in a period', async () => {
  const { call } = await start({ bare: false });
  const logs = (year) =>
    call('getLogs', `${year}-01-01 00:00:00`, `${year}-12-31 00:00:00`, '', '', '', '', '');
  expect(await logs(2025)).toMatchObject([{ UserID: '9001', Success: '1' }]);
  expect(await logs(2024)).toEqual([{ Terminal: '-1 NO RECORD' }]);
});
