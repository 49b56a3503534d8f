/*
 * The places where the links of different objects meet:
 *
 *   audience --policy--> tag --entitlement--> entitlement --entitlement--> host and ports
 *   audience --policy--> administrative role --role--> privilege
 */

export const policyNode = (name: string) => ({ node: `policy ${name}` });
export const tagNode = (tag: string) => ({ node: `tag ${tag}` });
export const entitlementNode = (name: string) => ({ node: `entitlement ${name}` });
export const administrativeRoleNode = (name: string) => ({ node: `administrative role ${name}` });
