/** A Python module and a Python class, written in TypeScript. */
import { defineModule, defineType, NotImplemented, Simple } from 'cpython-ffi';
import assert from 'node:assert/strict';

class Vector {
  constructor(
    public x: number,
    public y: number,
  ) {}
}

const VectorType = defineType('Vector', {
  class: Vector,
  methods: {
    __iter__: (self) => [self.x, self.y],
    __add__: (self, other: unknown) =>
      other instanceof Vector ? new Vector(self.x + other.x, self.y + other.y) : NotImplemented,
  },
  properties: { length: (self) => Math.hypot(self.x, self.y) },
});

defineModule('geometry', {
  types: [VectorType],
  constants: { SIDES: 4 },
  functions: {
    pad: {
      signature: 'text, /, width=8, *, fill=" "',
      body: (text: string, width: number, fill: string) => text.padStart(width, fill),
    },
  },
});

const use = Simple.def(`
  from geometry import SIDES, Vector, pad

  def export():
      total = Vector(1, 1) + Vector(2, 3)
      return [list(total), total.length, pad(str(SIDES), 3, fill='0')]
`);
assert.deepEqual(use(), [[3, 4], 5, '004']);
console.log('done');
