/**
 * Names koffi's binary for the tools that copy a program's files: `@vercel/nft`, ncc and Next.js. They
 * evaluate these expressions, and ncc rewrites them, so each must stay spelled out. A `require` of
 * koffi would not do: those tools miss the binary behind it, and other bundlers fail on it.
 *
 * ncc reads only `.js` files, so this one is built apart, as `dist/traced/binaries.js`. Each path comes
 * from a function of its own, since in a bundle some may throw and others not.
 */
/* eslint-disable @typescript-eslint/no-require-imports -- the tools know these modules by these names */

/** Where installers put the binary: beside this package, inside it, and where pnpm hoists it. */
export function binariesNearby(): (() => string)[] {
  const os: typeof import('node:os') = require('os');
  const path: typeof import('node:path') = require('path');
  const prebuilt = `@koromix/koffi-${os.platform()}-${os.arch()}`;
  const usual = `${prebuilt}/${os.platform()}_${os.arch()}/koffi.node`;
  const musl = `${prebuilt}/musl_${os.arch()}/koffi.node`;
  // nft copies nothing that an arrow function's expression names.
  return [
    function () {
      return path.join(__dirname, '../../..', usual);
    },
    function () {
      return path.join(__dirname, '../../..', musl);
    },
    function () {
      return path.join(__dirname, '../../node_modules', usual);
    },
    function () {
      return path.join(__dirname, '../../node_modules', musl);
    },
    function () {
      return path.join(__dirname, '../../../../../node_modules', usual);
    },
    function () {
      return path.join(__dirname, '../../../../../node_modules', musl);
    },
  ];
}

/** webpack turns this name into a plain `require`. It is undefined anywhere else. */
declare const __non_webpack_require__: NodeJS.Require;

/** The same for Next.js with webpack, which traces a route's bundle and not this file. */
export function binariesFromBundle(): (() => string)[] {
  const os: typeof import('node:os') = __non_webpack_require__('os');
  const prebuilt = `@koromix/koffi-${os.platform()}-${os.arch()}`;
  const usual = `${prebuilt}/${os.platform()}_${os.arch()}/koffi.node`;
  const musl = `${prebuilt}/musl_${os.arch()}/koffi.node`;
  return [
    () => __non_webpack_require__.resolve(usual),
    () => __non_webpack_require__.resolve(musl),
    () => __non_webpack_require__.resolve(`.pnpm/node_modules/${usual}`),
    () => __non_webpack_require__.resolve(`.pnpm/node_modules/${musl}`),
  ];
}
