import {
  PyAsyncGenerator,
  PyBaseException,
  PyCallableIterator,
  PyContext,
  PyContextVar,
  PyCoroutine,
  PyFrame,
  PyGenerator,
  PySequenceIterator,
} from 'cpython-ffi';
import { expect } from 'vitest';
import {
  counted,
  counting,
  define,
  describeCounted,
  fails,
  gives,
  py,
  raises,
  wrong,
} from '../counted.ts';

const GENERATORS = `
def echo():
    try:
        sent = yield "ready"
        yield sent
    except KeyError:
        yield "caught"
    return (1, 2)

@types.coroutine
def pause(): return (yield "paused")

async def task(): return await pause()

async def stream(): yield 1

def stubborn():
    try: yield
    finally: raise Refused
`;

describeCounted('generators and coroutines', () => {
  counted('send yields values, and then the returned one', () => {
    define(GENERATORS);
    const [generator, thing] = [py('echo()', PyGenerator), py('Thing()')];
    fails(() => generator.send(thing), 'TypeError');
    gives(() => [generator.name, generator.next()], ['echo', "PyUnicode 'ready'"]);
    expect(generator.getFrame()!.line).toBe(4);
    gives(() => generator.send('sent'), { done: false, value: "PyUnicode 'sent'" });
    gives(() => generator.send(thing), { done: true, value: 'PyTuple (1, 2)' });
    gives(() => [generator.next(), generator.getFrame()], [null, null]);
  });

  counted('throw and close reach the suspended code', () => {
    define(GENERATORS);
    const [generator, stubborn] = [py('echo()', PyGenerator), py('stubborn()', PyGenerator)];
    const [keyError, refused] = [py('KeyError'), py('Refused')];
    generator.next();
    gives(() => generator.throw(keyError), { done: false, value: "PyUnicode 'caught'" });
    fails(() => generator.throw(refused), 'Refused');
    const fresh = py('echo()', PyGenerator);
    gives(() => [fresh.close(), [...fresh]], [undefined, []]);
    stubborn.next();
    fails(() => stubborn.close(), 'Refused');
  });

  counted('a coroutine is driven by hand', () => {
    define(GENERATORS);
    const [coroutine, thing] = [py('task()', PyCoroutine), py('Thing()')];
    gives(() => coroutine.send(), { done: false, value: "PyUnicode 'paused'" });
    expect(coroutine.getFrame()!.getCode().name).toBe('task');
    gives(() => coroutine.send(thing), { done: true, value: 'PyObject thing' });
    fails(() => coroutine.send(), 'RuntimeError');
  });

  counted('an asynchronous generator gives awaitables', () => {
    define(GENERATORS);
    const [stream, other] = [py('stream()', PyAsyncGenerator), py('stream()', PyAsyncGenerator)];
    expect([stream.name, stream.getFrame()!.getCode().name]).toEqual(['stream', 'stream']);
    raises(() => stream.asend().callMethod('send', [null]), /StopIteration: 1/);
    raises(() => stream.athrow(py('Refused')).callMethod('send', [null]), 'Refused');
    raises(() => other.aclose().callMethod('send', [null]), 'StopIteration');
    gives(() => stream.getFrame(), null);
    fails(() => stream.asend(wrong(Symbol())), /a symbol/);
  });

  counted('iterators are made from a sequence, or a callable and a sentinel', () => {
    const [list, pop, thing] = [py('[Thing()]'), py('[0, 1].pop'), py('Thing()')];
    const [byIndex, byCall] = [PySequenceIterator.from(list), PyCallableIterator.from(pop, 0)];
    expect([byIndex.next()!.repr(), byIndex.next()]).toEqual(['thing', null]);
    expect([byCall.next()!.repr(), byCall.next()]).toEqual(['1', null]);
    fails(() => PySequenceIterator.from(thing), /Thing is not a sequence/);
    fails(() => PyCallableIterator.from(thing, list), /Thing is not callable/);
    const refusing = PyCallableIterator.from(py('lambda: refuse()'), 0);
    fails(() => refusing.next(), 'Refused');
  });
});

describeCounted('exceptions, tracebacks and frames', () => {
  counted('an exception is made from a class or its name', () => {
    const [thing, refused, list] = [py('Thing()'), py('Refused'), py('list')];
    gives(() => PyBaseException.create('KeyError', [thing]), 'PyBaseException KeyError(thing)');
    const made = PyBaseException.create(refused, [1]);
    gives(
      () => [made.getArgs(), made.getTraceback(), made.getCause(), made.getContext()],
      ['PyTuple (1,)', null, null, null],
    );
    counting(made, 0, () => raises(() => made.raise(), /Refused: 1/));
    fails(() => PyBaseException.create(list), /exception class/);
    fails(() => PyBaseException.create('NoSuchError'), 'AttributeError');
    fails(() => PyBaseException.create('UnicodeDecodeError', [thing]), 'TypeError');
  });

  counted('its links can be set', () => {
    const [error, other] = [py('KeyError()', PyBaseException), py('OSError()', PyBaseException)];
    const thing = py('Thing()');
    counting(other, 2, () => [error.setCause(other), error.setContext(other)]);
    gives(
      () => [error.getCause(), error.getContext()],
      ['PyBaseException OSError()', 'PyBaseException OSError()'],
    );
    counting(other, -2, () => [error.setCause(null), error.setContext(null)]);
    for (const method of ['setCause', 'setContext', 'setTraceback'] as const) {
      fails(() => error[method](wrong(thing)), 'TypeError');
    }
  });

  counted('a traceback leads to frames and their variables', () => {
    define('def inner(x):\n 1 / x\ndef outer():\n try: inner(0)\n except Exception as e: return e');
    const error = py('outer()', PyBaseException);
    const first = error.getTraceback()!;
    const last = first.getNext()!;
    const frame = last.getFrame();
    gives(() => [first.line, last.line, last.getNext(), frame.line], [4, 2, null, 2]);
    expect([frame.getCode().name, frame.getBack()!.getCode().name]).toEqual(['inner', 'outer']);
    expect(frame.getLocals().getItem('x').repr()).toBe('0');
    expect([frame.getGlobals().has('outer'), frame.getBuiltins().has('len')]).toEqual([true, true]);
    counting(first, -1, () => error.setTraceback(null));
    gives(() => PyFrame.getCurrent(), null);
  });
});

describeCounted('context variables', () => {
  counted('a variable has a value, a default or neither', () => {
    const thing = py('Thing()');
    const [bare, defaulted] = [PyContextVar.create('bare'), PyContextVar.create('other', thing)];
    gives(() => [bare.name, bare.get(), defaulted.get()], ['bare', null, 'PyObject thing']);
    const token = bare.set(thing);
    gives(() => bare.get(), 'PyObject thing');
    expect(token.getVariable().is(bare)).toBe(true);
    fails(() => defaulted.reset(token), 'ValueError');
    fails(() => bare.reset(wrong(thing)), 'TypeError');
    counting(thing, -1, () => bare.reset(token));
    fails(() => bare.reset(token), 'RuntimeError');
    fails(() => bare.set(wrong([])), /an array/);
    fails(() => PyContextVar.create('a\0'), /NUL/);
  });

  counted('what is set inside a context stays there', () => {
    const [context, variable] = [PyContext.create(), PyContextVar.create('name')];
    const snapshot = context.run(() => {
      variable.set('inside');
      return PyContext.copyCurrent();
    });
    gives(
      () => [variable.get(), context.get(variable), snapshot.size],
      [null, "PyUnicode 'inside'", 1],
    );
    expect(context.copy().run(() => variable.get()!.toString())).toBe('inside');
    fails(() => context.run(() => context.run(() => 1)), 'RuntimeError');
    fails(() => context.run(() => JSON.parse('{') as unknown), /SyntaxError/);
    gives(() => [context.run(() => context.dispose()), variable.get()], [undefined, null]);
  });
});
