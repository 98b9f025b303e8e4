import '../runtime/gil-by-hand.ts';
import '../runtime/lifecycle.ts';
import '../types/errors/error.ts';

export * from '../capi/index.ts';
