/** Makes a product of the source at most once per change, however many processes ask at a time. */
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { cache, filesUnder, root } from './layout.ts';

function fingerprint(otherInputs: string[]): string {
  const hash = createHash('sha256');
  for (const path of [
    ...filesUnder(join(root, 'src')),
    ...filesUnder(join(root, 'scripts', 'build')),
    join(root, 'package.json'),
    join(root, 'tsconfig.json'),
    ...otherInputs,
  ]) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest('hex');
}

function isAbandoned(lock: string): boolean {
  try {
    process.kill(Number(readFileSync(lock, 'utf8')), 0);
    return false;
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'ESRCH';
  }
}

async function acquire(lock: string): Promise<void> {
  for (;;) {
    try {
      return writeFileSync(lock, String(process.pid), { flag: 'wx' });
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
    if (isAbandoned(lock)) rmSync(lock, { force: true });
    else await sleep(50);
  }
}

/** Runs `make` unless `product` exists and was made from the source and `otherInputs` as they are now. */
export async function whenStale(
  product: string,
  make: () => Promise<void>,
  otherInputs: string[] = [],
): Promise<void> {
  const stamp = join(cache, `${basename(product)}.stamp`);
  const lock = `${stamp}.lock`;
  mkdirSync(cache, { recursive: true });
  await acquire(lock);
  try {
    const current = fingerprint(otherInputs);
    if (existsSync(product) && existsSync(stamp) && readFileSync(stamp, 'utf8') === current) return;
    rmSync(stamp, { force: true });
    await make();
    writeFileSync(stamp, current);
  } finally {
    rmSync(lock, { force: true });
  }
}
