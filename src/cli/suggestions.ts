/** Finds the names that a misspelt one may have meant. */

const MOST_SUGGESTIONS = 5;
const LONGEST_NAME = 100;

/** Insertions, deletions, substitutions and swaps of neighbours. */
function distance(a: string, b: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    for (let j = 1; j <= b.length; j++) {
      row[j] = Math.min(last[j] + 1, row[j - 1] + 1, last[j - 1] + Number(a[i - 1] !== b[j - 1]));
      const isSwap = i > 1 && j > 1 && a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1];
      if (isSwap) row[j] = Math.min(row[j], beforeLast[j - 2] + 1);
    }
    [beforeLast, last] = [last, row];
  }
  return last[b.length];
}

function fold(name: string): string {
  return name.toLowerCase().replace(/[^a-z0-9]/g, '');
}

/** The nearest of `names`, best first: those a few slips away, then those that contain it. */
export function suggest(wanted: string, names: readonly string[]): string[] {
  const key = fold(wanted);
  if (key.length < 2 || wanted.length > LONGEST_NAME) return [];
  const allowed = Math.max(1, Math.min(3, Math.floor(key.length / 3)));
  const scored = names.flatMap((name) => {
    const folded = fold(name);
    const extra = folded.length - key.length;
    const slips = Math.abs(extra) <= allowed ? distance(key, folded) : Infinity;
    if (slips <= allowed) return [{ name, score: slips + distance(wanted, name) / 100 }];
    return folded.includes(key) ? [{ name, score: allowed + extra }] : [];
  });
  scored.sort((a, b) => a.score - b.score);
  return scored.slice(0, MOST_SUGGESTIONS).map(({ name }) => name);
}
