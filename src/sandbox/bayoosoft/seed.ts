import { EMPLOYEES } from '../company.js';
import type { AdminConsole, NewLocation } from './console.js';
import { HOME_DOMAIN, type Directory } from './state/directory.js';
import { AGENT_GROUP, type Estate } from './state/estate.js';

const SHARE = '\\\\files\\acme';
const INTRANET = 'https://intranet.example.com';
const FOLDER_OWNERS = { Engineering: 'bob', Finance: 'nora', Sales: 'rosa', Public: 'xenia' };

const COLLECTION_SETTINGS = {
  display_name: 'Acme',
  description: 'The company share',
  self_service_description: 'Team folders',
  enable_rights_management: true,
  agent_group_name: AGENT_GROUP,
  domain_mode: 'SingleDomain',
  organizational_unit: 'OU=Access,DC=example,DC=com',
  local_ad_group_naming_pattern: 'lg_{0}_{1:00000000}_{2}',
  global_ad_group_naming_pattern: 'gg_{0}_{1:00000000}_{2}',
  admin_group: account('support'),
  browse_group: account('staff'),
  enable_access_groups: true,
  enable_new_folder_requests_on_folder_collection: true,
  deviation_strategy: 'IdentifyAndCorrect',
  always_take_ownership: false,
  audit_ownership_changes: false,
  enable_realtime_permissions: false,
};

export function seed({ directory, options }: Estate, admin: AdminConsole): void {
  seedDirectory(directory);
  if (!directory.find(options.username)) directory.addUser(options.username);
  seedFolders(admin);
  seedApplications(admin);
  if (options.version === '2025.2') seedMailboxes(admin);
  admin.addLocation('UserProfile', 'Accountants', { responsibles: [account('nora')] });
  admin.addLocation('OrgProfile', 'Field sales');
  if (!options.bare) seedPermissions(admin);
  admin.markRenewed();
}

function seedDirectory(directory: Directory): void {
  for (const { username, email } of EMPLOYEES) directory.addUser(account(username), email);
  for (const group of new Set(EMPLOYEES.flatMap((employee) => employee.groups))) {
    const members = EMPLOYEES.filter((employee) => employee.groups.includes(group));
    const names = members.map((member) => account(member.username));
    directory.addGroup(account(group), names);
  }
}

function seedFolders(admin: AdminConsole): void {
  admin.addLocation('ResourceGroup', 'Files', { settings: { description: 'The file server' } });
  admin.addLocation('FolderCollection', SHARE, {
    parent: 'Files',
    settings: { ...COLLECTION_SETTINGS },
  });
  for (const [name, owner] of Object.entries(FOLDER_OWNERS)) {
    admin.addLocation('RightsFolder', folder(name), managed(SHARE, owner));
  }
  for (const name of ['Archive', 'Projects']) {
    admin.addLocation('Folder', folder(name), { parent: SHARE });
  }
}

function seedApplications(admin: AdminConsole): void {
  admin.addLocation('SiteCollection', INTRANET);
  admin.addLocation('ManagedSite', `${INTRANET}/handbook`, managed(INTRANET, 'xenia'));

  admin.addLocation('ThirdPartyItemCollection', 'Applications', {
    subtypes: ['ActiveDirectoryItemCollection'],
  });
  admin.addLocation('ThirdPartyItem', 'Applications/CRM', {
    ...managed('Applications', 'rosa'),
    subtypes: ['ActiveDirectoryItem'],
  });
  admin.addLocation('ThirdPartyItem', 'Applications/Ledger', {
    ...managed('Applications', 'nora'),
    subtypes: ['ActiveDirectoryItem'],
    supplementary: true,
    levels: ['view', 'book', 'approve'],
  });
}

function seedMailboxes(admin: AdminConsole): void {
  admin.addLocation('ThirdPartyItemCollection', 'Mailboxes', {
    subtypes: ['ExchangeOnlineItemCollection'],
  });
  admin.addLocation('ThirdPartyItem', 'Mailboxes/Support', {
    ...managed('Mailboxes', 'alma'),
    subtypes: ['ExchangeOnlineItem', 'ExchangeOnlineSharedMailbox'],
  });
}

function seedPermissions(admin: AdminConsole): void {
  admin.grant(folder('Public'), account('staff'), 'read');
  admin.grant(folder('Finance'), { profile: 'Accountants' }, 'write');
  admin.grant('Accountants', account('nora'), 'profilemembership');
  admin.grant('Accountants', account('omar'), 'profilemembership');
  admin.grant(folder('Finance'), account('will'), 'read', { comment: 'For the sales forecast' });
  admin.grant('Applications/Ledger', account('priya'), 'view');
  admin.grant('Applications/Ledger', account('priya'), 'book');
}

function managed(parent: string, owner: string): NewLocation {
  return { parent, owners: [account(owner)], responsibles: [account(owner)], selfService: true };
}

function account(name: string): string {
  return `${HOME_DOMAIN}\\${name}`;
}

function folder(name: string): string {
  return `${SHARE}\\${name}`;
}
