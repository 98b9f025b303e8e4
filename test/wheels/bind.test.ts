/** Binds packages that were written elsewhere, compiles the bindings and calls them. */
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildTypes } from '../../scripts/build/steps.ts';
import { bind, project, runScript } from '../bind/support.ts';
import { problemsIn } from '../package/compiler.ts';
import { outputOf } from '../support/index.ts';

const MODELS = `
import enum
from typing import Annotated, Literal
from pydantic import BaseModel, ConfigDict, Field, PositiveInt

class Size(str, enum.Enum):
    SMALL = "s"

class Line(BaseModel):
    model_config = ConfigDict(use_enum_values=True)
    unit_price: Annotated[float, Field(alias="unitPrice", strict=True)]
    count: PositiveInt = 1
    size: Size | None = None

class Order(BaseModel):
    kind: Literal["order"] = "order"
    lines: list[Line] = Field(default_factory=list)
    parent: "Order | None" = None

def double(order: Order) -> Order:
    return Order(lines=order.lines * 2, parent=order)
`;

const SCRIPT = `
import { intword, naturaldelta, naturalsize, ordinalAsync } from './humanize.ts';
import { double, type Order } from './models.ts';
import { Requirement } from './packaging.requirements.ts';
import { SpecifierSet } from './packaging.specifiers.ts';
import { parse, Version } from './packaging.version.ts';
import { loads } from './tomllib.ts';

using version: Version = parse('1.2.3rc1');
const order: Order = double({ lines: [{ unit_price: 2, size: 's' }] });
let refusal = '';
try {
  double({ lines: [{ unit_price: 2, count: -1 }] });
} catch (error) {
  refusal = (error as Error).message;
}
console.log(JSON.stringify({
  humanize: [naturalsize(3000, true), intword(1_200_000), naturaldelta(3600), await ordinalAsync(3)],
  version: [version.release, version.pre, version.__lt__(new Version('2')), String(version)],
  allowed: new SpecifierSet('>=1,<2').contains('1.5'),
  extras: [...new Requirement('a[b]>=1').extras],
  toml: loads('a = [1, 0.5]', { parse_float: (text) => text.length }),
  lines: [order.lines, order.parent?.kind],
  refused: refusal.includes('greater than 0'),
}));
`;

test('humanize, packaging, tomllib and pydantic models are bound, compiled and called', async () => {
  const folder = project({ 'models.py': MODELS, 'main.ts': SCRIPT });
  const packaging = ['requirements', 'specifiers', 'version'].map((name) => `packaging.${name}`);
  for (const name of ['humanize', 'models', 'tomllib', ...packaging]) {
    outputOf(bind(folder, name, '--out', `${name}.ts`));
  }
  await buildTypes();
  const main = join(folder, 'main.ts');
  const settings = {
    module: 'nodenext',
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    types: ['node'],
  };
  expect(problemsIn([main], settings)).toEqual([]);
  const line = { unit_price: 2, count: 1, size: 's' };
  expect(JSON.parse(outputOf(runScript(main)))).toEqual({
    humanize: ['2.9 KiB', '1.2 million', 'an hour', '3rd'],
    version: [[1, 2, 3], ['rc', 1], true, '1.2.3rc1'],
    allowed: true,
    extras: ['b'],
    toml: { a: [1, 3] },
    lines: [[line, line], 'order'],
    refused: true,
  });
});
