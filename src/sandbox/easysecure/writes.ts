import { randomBytes } from 'node:crypto';
import type { Operation } from './operation.js';

export const deleteUser: Operation = {
  parameters: ['p_Id', 'p_locationID'],
  run(company, args) {
    const { branches } = company.options;
    const location = args.text('p_locationID');
    if (!args.text('p_Id')) return 'NO_ID_RECEIVED';
    if (branches && !location) return 'Company is Branches but no location has been provided';
    const user = company.users.get(args.text('p_Id'));
    // Assumed: which of the two texts is used when.
    if (!user) return branches ? 'User does not exist in our db' : 'USER_WAS_NOT_FOUND';

    if (branches && company.locationsOf(user).some((other) => other !== location)) {
      const elsewhere = company.groupsOf(user).filter((group) => group.locationId !== location);
      user.groupIds = elsewhere.map((group) => group.id);
      return 'User is linked to multiple locations, we will remove the user from this location';
    }
    company.users.delete(user.id);
    return 'User has been deleted';
  },
};

export const autoSync: Operation = {
  parameters: ['p_locationId', 'p_userId'],
  run(company, args) {
    const [location, userId] = [args.text('p_locationId'), args.text('p_userId')];
    if (!location) return 'NO LOCATIONID PROVIDED';
    if (!company.locations.has(location)) return 'NO LOCATION FOUND BASED ON THE ID PROVIDED';
    const user = company.users.get(userId);
    if (!user && userId !== '0') return 'NO USER FOUND BASED ON THE ID PROVIDED';
    if (company.syncError) return company.syncError;

    if (user) company.syncUser(location, user);
    else company.sync(location);
    return randomBytes(32).toString('hex');
  },
};

export const syncEsiScd: Operation = {
  parameters: ['p_locationID'],
  run(company, args) {
    const location = args.text('p_locationID');
    // Assumed: the text, which is that of `autoSync`.
    if (!company.locations.has(location)) return 'NO LOCATION FOUND BASED ON THE ID PROVIDED';
    if (!company.syncError) company.sync(location);
    return JSON.stringify([{ [`${location}01`]: company.syncError ?? 'ok' }]);
  },
};
