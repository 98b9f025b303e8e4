import '../runtime/gil-by-hand.ts';
import '../runtime/lifecycle.ts';

export * from '../capi/index.ts';
