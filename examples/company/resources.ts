import { Appliance, Condition, Entitlement, Site } from 'grantline/appgate';
import { AccessRole, Application } from 'grantline/onewelcome';
import { LockGroup } from 'grantline/tapkey';
import type { Systems } from './systems.js';

export type Resources = ReturnType<typeof declareResources>;

/** What roles hand out. Locks, doors, folders and cars exist already, and go by their names. */
export function declareResources({ vpn, office, portal }: Systems) {
  const berlin = new Site(vpn, 'Berlin', { networkSubnets: ['10.1.0.0/16'] });
  new Appliance(vpn, 'Berlin gateway', {
    hostname: 'gateway.berlin.example.com',
    site: berlin,
    clientInterface: { hostname: 'gateway.berlin.example.com' },
    networking: { nics: [{ name: 'eth0', enabled: true, ipv4: { dhcp: { enabled: true } } }] },
    gateway: { enabled: true },
  });

  const service = (name: string, host: string, port: number) =>
    new Entitlement(vpn, name, {
      site: berlin,
      conditions: [Condition.external('Always')],
      actions: [{ subtype: 'tcp_up', action: 'allow', hosts: [host], ports: [port] }],
    });

  const crm = new Application(portal, 'CRM', {
    url: 'https://crm.example.com',
    applicationRoles: ['Viewer', 'Editor'],
  });

  return {
    intranet: service('Intranet', '10.1.0.10', 443),
    postgres: service('Postgres', '10.1.0.5', 5432),
    ledger: service('Ledger', '10.1.0.20', 443),
    buildFarm: service('Build farm', '10.1.8.0/24', 22),
    machineRooms: new LockGroup(office, 'Machine rooms', { locks: ['Server room', 'Workshop'] }),
    crmViewer: new AccessRole(portal, 'CRM viewer').allow(crm, 'Viewer'),
    crmEditor: new AccessRole(portal, 'CRM editor').allow(crm, 'Editor'),
  };
}
