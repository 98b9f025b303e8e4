/**
 * JavaScript's stack can overflow between a C call that fails and the fetching of its error. The
 * indicator then stays set, with no room left to clear it, so the next safe point does.
 */
export const overflow = { mayHaveLeftError: false };
