// The policy without Terraform, which loads faster. main.ts is the same policy as a stack.
import { Project } from 'grantline';
import { declarePolicy, SETTINGS } from './policy.js';

const project = new Project('acme', SETTINGS);
declarePolicy(project);

export default project;
