import { defineKind, isEnabled } from './define.js';

export const appliances = defineKind('appliances', {
  noun: 'appliance',
  uniqueValues: ({ hostname }) => (typeof hostname === 'string' ? [`hostname ${hostname}`] : []),
  queue: (before, after) =>
    isEnabled(before?.controller) || isEnabled(after?.controller) ? 'controllers' : undefined,
});
