import { Grants } from './grants.js';
import type { TapkeyOptions } from './options.js';
import { People } from './people.js';
import { Premises } from './premises.js';
import type { LogEntry } from './records.js';

/** All that one owner account holds. */
export class Account {
  readonly people = new People();
  readonly premises: Premises;
  readonly grants: Grants;
  readonly log: LogEntry[] = [];

  constructor(readonly options: TapkeyOptions) {
    this.premises = new Premises(options);
    this.grants = new Grants(options, this.premises, this.people);
  }

  recordUnlock(
    boundLockId: string,
    holder: { contactId: string } | { boundCardId: string },
    at = this.options.now().toISOString(),
  ): void {
    const entryNo = this.log.length + 1;
    this.log.push({
      id: String(entryNo),
      entryNo,
      lockTimestamp: at,
      receivedAt: at,
      boundLockId,
      contactId: null,
      boundCardId: null,
      ...holder,
      logType: 'Command',
      command: 'TriggerLock',
    });
  }
}
