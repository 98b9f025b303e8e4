import '../runtime/gil-by-hand.ts';
import '../runtime/lifecycle.ts';
import '../types/error.ts';

export * from '../capi/index.ts';
