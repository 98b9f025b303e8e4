/** Which `Role` a function pointer has: what becomes of a call that comes from another thread. */
import { readPointer } from '../../loader/memory.ts';
import { native } from '../binder.ts';
import { offsetOf } from '../structs/layout.ts';
import { isObjectType } from '../structs/scalars.ts';
import type { FunctionType } from './function-types.ts';
import { Role } from './gate/layout.ts';
import { changeRole } from './trampolines.ts';

const BY_NAME: Readonly<Partial<Record<string, Role>>> = {
  traverseproc: Role.traversal,
  visitproc: Role.traversal,
  PyRefTracer: Role.traversal,
  Py_AuditHookFunction: Role.auditHook,
  _PyFrameEvalFunction: Role.evaluator,
  freefunc: Role.free,
  releasebufferproc: Role.releaseBuffer,
};

export function roleOf({ name, signature: { result, parameters } }: FunctionType): Role {
  if (name.endsWith('_WatchCallback')) return Role.watcher;
  if (parameters.length === 1 && isObjectType(parameters[0])) {
    if (result === 'void') return Role.destructor;
    if (result === 'int') return Role.inquiry;
  }
  return BY_NAME[name] ?? Role.call;
}

function markAllocator(struct: string, allocator: bigint, fields: readonly string[]): void {
  for (const field of fields) {
    changeRole(readPointer(allocator, offsetOf(struct, field)), Role.allocator);
  }
}

/** An allocator's functions have types that any callback may have, so they are known by their use. */
export const allocatorFunctions = {
  PyMem_SetAllocator(domain: number, allocator: bigint): void {
    markAllocator('PyMemAllocatorEx', allocator, ['malloc', 'calloc', 'realloc', 'free']);
    native('PyMem_SetAllocator')(domain, allocator);
  },
  PyObject_SetArenaAllocator(allocator: bigint): void {
    markAllocator('PyObjectArenaAllocator', allocator, ['alloc', 'free']);
    native('PyObject_SetArenaAllocator')(allocator);
  },
};
