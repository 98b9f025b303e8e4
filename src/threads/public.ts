import './callable.ts';
import './promises.ts';

export { configureThreads, type ThreadOptions } from './configure.ts';
