export type { Indirect } from '../contract/secret.js';
export type { Guards } from '../desired/schema.js';
export { Declaration, type Declares, type NamedProps } from './declaration.js';
export { env, file, type ConnectionInput } from './indirect.js';
export { Person, type PersonProps } from './person.js';
export { Project, sourceOf, type PolicyTest, type ProjectProps } from './project.js';
export { External, type Referable, type Reference } from './reference.js';
export { Role, type RoleMember, type RoleProps, type Term } from './role.js';
export { System, type SystemProps } from './system.js';
