/** How a proxy looks to TypeScript. */
import type { StandIn } from '../entries/index.ts';

/** Names that TypeScript would otherwise take for those of every function. */
type FunctionMember = 'apply' | 'arguments' | 'bind' | 'call' | 'caller' | 'length' | 'name';

/**
 * A Python object with its attributes as properties. TypeScript cannot know what an attribute or a
 * call gives, so each has this type, even where it is a primitive at run time. `toJS` takes both.
 */
export interface PyProxy
  extends
    StandIn,
    Disposable,
    Iterable<PyProxy>,
    AsyncIterable<PyProxy>,
    Record<FunctionMember, PyProxy> {
  (...args: unknown[]): PyProxy;
  [name: string]: PyProxy;
}
