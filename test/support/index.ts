export { root } from '../../scripts/build/layout.ts';
export { installedPythons, type Python } from '../../scripts/matrix/pythons.ts';
export * from './child.ts';
export * from './folders.ts';
export * from './needs.ts';
export * from './platform.ts';
export * from './python.ts';
