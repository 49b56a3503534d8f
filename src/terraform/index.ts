export { AccessStack, type AccessStackProps } from './access-stack.js';
