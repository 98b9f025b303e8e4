/** Past these a conversion is refused, where going on would end in a fatal error of V8. */

/** Levels of nesting. */
export const MOST_LEVELS = 1000;

/** Items of one array, `list` or `tuple`. */
export const MOST_ITEMS = 2 ** 26;

/** Entries of one `dict` or `set` on its way to JavaScript. */
export const MOST_ENTRIES = 2 ** 23;
