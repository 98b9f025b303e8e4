import { expect, test } from 'vitest';
import { rawReport } from './scripts.ts';

const CHAIN = `
  C.Py_Initialize();
  run(PYTHON + \`
def chain(make, link, length):
    head = None
    for _ in range(length):
        node = make()
        node.next = link(head)
        head = node
    return head
\`);`;

test('a chain of raw objects is freed whole, however it is linked and whoever drops it', () => {
  expect(
    rawReport(`${CHAIN}
      defineNode();
      const freedBy = (source) => {
        counts.freed = 0;
        run(source);
        return counts.freed;
      };
      const facts = {
        dicts: freedBy('chain(Node, lambda next: {"next": next}, 20_000)'),
        direct: freedBy('chain(Node, lambda next: next, 5000)'),
        derived: freedBy('chain(type("Derived", (Node,), {}), lambda next: [next], 2000)'),
        ring: freedBy('end = []; end.append(chain(Node, lambda next: next or end, 2000)); del end; gc.collect()'),
      };
      counts.freed = 0;
      await inPool('chain(Node, lambda next: next, 2000)');
      facts.pool = counts.freed;

      counts.freed = 0;
      const drop = C.functionPointer('PyCapsule_Destructor', (capsule) => {
        counts.freed++;
        C.Py_DECREF(C.PyCapsule_GetPointer(capsule, null));
      });
      let head = C.PyList_New(0);
      for (let link = 0; link < 2000; link++) head = C.PyCapsule_New(head, null, drop);
      C.PyErr_SetString(C.PyExc_KeyError, 'pending');
      C.Py_DECREF(head);
      facts.capsules = [counts.freed, C.PyErr_ExceptionMatches(C.PyExc_KeyError)];
      C.PyErr_Clear();

      run('kept = chain(Node, lambda next: next, 2000)');
      counts.freed = 0;
      C.Py_Finalize();
      report({ ...facts, exit: counts.freed });`),
  ).toEqual({
    dicts: 20_000,
    direct: 5000,
    derived: 2000,
    ring: 2000,
    pool: 2000,
    capsules: [2000, 1],
    exit: 2000,
  });
});

test('so is a chain of instances of a defined type, linked in Python or through their states', () => {
  expect(
    rawReport(`${CHAIN}
      const release = (self) => {
        counts.freed++;
        self.next?.dispose();
        // Any call is a point at which the next release could begin.
        Simple.call('builtins', 'int');
      };
      const next = { get: (self) => self.next, set: (self, value) => void (self.next = value && Simple.toPy(value)) };
      Simple.setAttribute('__main__', 'Plain', py.defineType('Plain', { release }));
      Simple.setAttribute('__main__', 'Linked', py.defineType('Linked', { release, properties: { next } }));
      const facts = [];
      for (const make of ['type("Open", (Plain,), {})', 'Linked']) {
        counts.freed = 0;
        run(\`chain(\${make}, lambda next: next, 5000)\`);
        await new Promise(setImmediate);
        facts.push(counts.freed);
      }
      report(facts);`),
  ).toEqual([5000, 5000]);
});

test('an exception that interrupts the freeing of a defined instance does not lose its release', () => {
  expect(
    rawReport(`
      Simple.setAttribute('__main__', 'Counted', py.defineType('Counted', { release: () => void counts.freed++ }));
      run(\`
import sys
sys.unraisablehook = lambda _: None
for skipped in range(3):
    calls = iter(range(skipped))
    instance = Counted()
    sys.setprofile(lambda frame, event, _: event == 'call' and next(calls))
    del instance
    sys.setprofile(None)\`);
      await new Promise(setImmediate);
      report(counts.freed);`),
  ).toBe(3);
});
