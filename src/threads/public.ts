import './callbacks/callable.ts';
import './async/promises.ts';
import './async/wrapper-calls.ts';

export { configureThreads, type ThreadOptions } from './configure.ts';
export { confineToThread } from './callbacks/confine.ts';
export { SubInterpreter, type SubInterpreterOptions } from './interpreters/subinterpreter.ts';
