import { DateTime } from 'luxon';
import type { AdminConsole } from './console.js';
import type { Building } from './state.js';

export function seedPremises(admin: AdminConsole): Building {
  const building = admin.addBuilding('Acme House', 'Europe/Berlin', {
    address: 'Beispielweg 1',
    city: 'Berlin',
    county: null,
    state: 'Berlin',
    zip_code: '10115',
    country: 'DE',
  });
  const facilities = admin.addUnit(building, 'Facilities', '0');
  admin.addUnit(building, 'Office 1', '1');
  admin.addUnit(building, 'Office 2', '2');

  const frontDoor = admin.addDoor(building, 'Front door');
  const garage = admin.addDoor(building, 'Garage');
  const bikeRoom = admin.addDoor(building, 'Bike room');
  const roof = admin.addDoor(building, 'Roof');

  admin.addAccessGroup(building, 'Default', [frontDoor]);
  admin.addAccessGroup(building, 'Parking', [garage]);
  admin.addAccessGroup(building, 'Cyclists', [bikeRoom]);
  admin.addAccessGroup(building, 'Maintenance', [frontDoor, garage, bikeRoom, roof]);

  const xenia = admin.addTenant({
    unit_id: facilities.id,
    active_at: daysFromNow(-400).toISOString(),
    user_attributes: { email: 'xenia@example.com', first_name: 'Xenia', last_name: 'Petrov' },
  });
  admin.register(xenia);
  return building;
}

export function seedGrants(admin: AdminConsole): void {
  const xenia = admin.tenant('xenia@example.com');
  admin.accessGroup('Maintenance').tenant_ids.add(xenia.id);
  admin.addKeychain('custom_keychain', {
    name: 'Server move',
    tenant_id: xenia.id,
    starts_at: daysFromNow(-120).toISOString(),
    ends_at: daysFromNow(240).toISOString(),
    access_point_ids: [admin.door('Front door').id, admin.door('Garage').id],
    recipients: ['linus@example.com'],
  });
  admin.useKey(admin.key('linus@example.com'), admin.door('Garage'), daysFromNow(-3));
  admin.recordEntry(xenia, admin.door('Front door'), daysFromNow(-1));
}

function daysFromNow(days: number): Date {
  return DateTime.utc().startOf('day').plus({ days }).toJSDate();
}
