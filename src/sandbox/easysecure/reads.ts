import { INFO_FIELDS, type Company, type Scan, type User } from './company.js';
import type { Operation } from './operation.js';
import type { Row } from './soap.js';

const NOBODY = 'NO_USER_ID_FOUND';
const NO_RECORD = '-1 NO RECORD';

export const getUsers: Operation = {
  parameters: ['p_page', 'p_locationID', 'p_userId', 'p_addTimeToDate'],
  errorField: 'UserId',
  run(company, args) {
    const { pageSize, returnsTimes, nobodyIsAnErrorRow } = company.options;
    const page = Number(args.text('p_page'));
    const users = usersAt(company, args.text('p_locationID'), args.text('p_userId'));
    const shown = page === 0 ? users : users.slice((page - 1) * pageSize, page * pageSize);
    // Assumed: the text, which is that of the other user searches.
    if (shown.length === 0 && nobodyIsAnErrorRow) return NOBODY;
    const withTimes = returnsTimes && Number(args.text('p_addTimeToDate')) > 0;
    return shown.map((user) => userRow(company, user, withTimes));
  },
};

export const getGroups: Operation = {
  parameters: ['p_locationID'],
  errorField: 'GroupId',
  run(company, args) {
    const location = company.options.branches ? args.text('p_locationID') : '';
    return [...company.groups.values()]
      .filter(({ locationId }) => !location || !locationId || locationId === location)
      .map((group) => ({ GroupId: group.id, GroupName: group.name }));
  },
};

export const getLogs: Operation = {
  parameters: [
    'p_exportTimeFrom',
    'p_exportTimeTo',
    'p_locationId',
    'p_userId',
    'p_infoFieldName',
    'p_infoFieldValue',
    'p_timeregistrationModules',
  ],
  errorField: 'Terminal',
  run(company, args) {
    const [from, to] = [args.text('p_exportTimeFrom'), args.text('p_exportTimeTo')];
    // Assumed: the text of this error.
    if (![from, to].every((time) => /^\d{4}-\d\d-\d\d \d\d:\d\d:\d\d$/.test(time))) {
      return 'INCORRECT_DATE_RECEIVED';
    }
    const allows = (parameter: string, value: string) => ['', value].includes(args.text(parameter));
    const field = args.text('p_infoFieldName');
    const hasInfo = (userId: string) =>
      !INFO_FIELDS.includes(field) ||
      company.users.get(userId)?.info[field] === args.text('p_infoFieldValue');
    return logRows(
      company,
      ({ time, locationId, userId }) =>
        time >= from &&
        time <= to &&
        allows('p_locationId', locationId) &&
        allows('p_userId', userId) &&
        hasInfo(userId),
    );
  },
};

function usersAt(company: Company, location: string, userId: string): User[] {
  const users = userId ? [company.users.get(userId) ?? []].flat() : [...company.users.values()];
  if (!company.options.branches || !location) return users;
  return users.filter((user) => company.locationsOf(user).includes(location));
}

/** The card, plate, phone and visitor fields are not known to be readable, so they are absent. */
function userRow(company: Company, user: User, withTimes: boolean): Row {
  const date = (stored: string) => (withTimes ? `${stored}:00` : stored.slice(0, 10));
  const groupNames = company.groupsOf(user).map((group) => group.name);
  return {
    UserId: user.id,
    Achternaam: user.lastName,
    Voornaam: user.firstName,
    PIN: user.pin,
    Insertion: '',
    Admin: user.admin ? '1' : '0',
    Security: user.security ? '1' : '0',
    StartDate: date(user.startDate),
    ExpireDate: date(user.expireDate),
    ...Object.fromEntries(INFO_FIELDS.map((field) => [field, user.info[field] ?? ''])),
    GroupS: groupNames.join(company.options.groupSeparator),
    TemplatesNr: '0',
  };
}

function logRows(company: Company, wanted: (scan: Scan) => boolean): Row[] | string {
  const rows = company.scans.flatMap((scan, index) => {
    if (!wanted(scan)) return [];
    return {
      scanID: String(index + 1),
      Terminal: scan.terminal,
      TerminalKey: 'IN',
      UserID: scan.userId,
      Time: scan.time,
      LocationId: scan.locationId,
      LocationName: company.locations.get(scan.locationId) ?? '',
      Success: scan.success ? '1' : '0',
    };
  });
  return rows.length > 0 ? rows : NO_RECORD;
}
