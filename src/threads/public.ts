import './callable.ts';
import './promises.ts';
import './wrapper-calls.ts';

export { configureThreads, type ThreadOptions } from './configure.ts';
export { confineToThread } from './confine.ts';
export { SubInterpreter, type SubInterpreterOptions } from './subinterpreter.ts';
