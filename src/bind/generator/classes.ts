/** Writes a class: as an interface, as a set of constants, or as a class over a handle. */
import { declare, parameters, property, signature } from './functions.ts';
import type { ClassModel, DataModel, EnumModel, InstanceModel, Note } from './model.ts';
import { block, bracket, comment, key, literal, Names } from './text.ts';
import { type ClassNames, type Direction, isDefaulted, type Speller } from './types.ts';

/** The declaration of the constant through which a class's instances cross. */
export function classType(speller: Speller, model: ClassModel, { name }: ClassNames): string {
  const start = `const $${name}: py.Type = py.${model.kind}(`;
  const located = start + speller.location(model);
  switch (model.kind) {
    case 'typedDict':
      return speller.fields(`${start}() => ({`, model.fields, '}));');
    case 'record': {
      const keywords = model.fields
        .filter(({ name, keyword = name }) => keyword !== name)
        .map(({ name, keyword }) => `${key(name)}: ${literal(keyword!)}`);
      const options = [
        ...(keywords.length > 0 ? [`keywords: { ${keywords.join(', ')} }`] : []),
        ...(model.depth > 0 ? [`depth: ${model.depth}`] : []),
      ];
      const end = options.length > 0 ? `}), { ${options.join(', ')} });` : '}));';
      return speller.fields(`${located}, () => ({`, model.fields, end);
    }
    case 'enumeration':
      return `${located}, ${name});`;
    case 'flags':
      return `${located});`;
    case 'instance':
      return `${located}, () => ${name});`;
  }
}

export function dataInterface(
  speller: Speller,
  model: DataModel,
  head: string,
  direction: Direction,
): string {
  const members = model.fields.map((field) => {
    const isOptional = field.isOptional && (direction === 'to' || !isDefaulted(model, field));
    return `${property(field, speller.type(field.type, direction), isOptional)};`;
  });
  return block(head, members);
}

export function enumeration(model: EnumModel, prefix: string, name: string): string {
  const members = model.members.map(([member, value]) => `${key(member)}: ${literal(value)}`);
  const type = model.kind === 'flags' ? 'number' : `(typeof ${name})[keyof typeof ${name}]`;
  const constants = bracket(`${prefix}const ${name} = {`, members, '} as const;', 0);
  return `${constants}\n${prefix}type ${name} = ${type};`;
}

/** What `Instance` has, and what JavaScript would call unasked. */
const INSTANCE_MEMBERS = ['constructor', 'dispose', 'then', 'toJSON', 'toString', '__proto__'];
const STATIC_MEMBERS = [
  'arguments',
  'caller',
  'constructor',
  'length',
  'name',
  'prototype',
  'then',
];

/** The class, and after it the signatures of its methods. */
export function instanceClass(
  speller: Speller,
  model: InstanceModel,
  prefix: string,
  name: string,
  notes: Note[],
): string {
  const wanted = [...model.attributes, ...model.methods].map((member) => member.name);
  const [own, statics] = [INSTANCE_MEMBERS, STATIC_MEMBERS].map((each) => new Names(wanted, each));
  const nameOf = (member: string, names: Names): string => {
    const local = names.exact(member);
    if (local !== member) notes.push({ place: `${name}.${member}`, text: `named ${local}` });
    return local;
  };
  const module = model.module === null ? '$module' : literal(model.module);

  const { declared, tags, args } = parameters(speller, model.params);
  const maker = { ...model, name: model.path, returns: { kind: 'wrapper' } as const };
  const signatures = [signature(speller, `$${name}$$new`, maker)];
  const members = [
    comment(model.constructorDoc, tags) +
      block(bracket('constructor(', declared, ')', 4), [
        `super($${name}$$new.call(${[module, args].filter(Boolean).join(', ')}));`,
      ]),
  ];

  for (const { name: attribute, type, assigned, doc } of model.attributes) {
    const local = nameOf(attribute, own);
    const getter = block(`get ${local}(): ${speller.type(type, 'from')}`, [
      `return py.get(this, ${literal(attribute)}, ${speller.value(type)});`,
    ]);
    members.push(comment(doc ?? '') + getter);
    if (assigned === null) continue;
    const assign = `py.assign(this, ${literal(attribute)}, ${speller.value(assigned)}, value);`;
    members.push(block(`set ${local}(value: ${speller.type(assigned, 'to')})`, [assign]));
  }

  for (const method of model.methods) {
    const names = method.isStatic ? statics : own;
    const local = nameOf(method.name, names);
    const constant = `$${name}$${local}`;
    const site = method.isStatic
      ? { prefix: 'static ', constant, owner: module }
      : { prefix: '', constant, owner: 'this' };
    const path = method.isStatic ? `${model.path}.${method.name}` : method.name;
    signatures.push(signature(speller, constant, { ...method, name: path }));
    if (method.name === '__iter__' && /^(iter|unknown)/.test(method.returns.kind)) {
      const returns = { kind: 'iterator' as const, args: method.returns.args ?? [method.returns] };
      signatures[signatures.length - 1] = signature(speller, constant, { ...method, returns });
      members.push(declare(speller, { ...method, returns }, site, '[Symbol.iterator]'));
      continue;
    }
    members.push(declare(speller, method, site, local));
    if (method.name.startsWith('__')) continue;
    members.push(declare(speller, method, site, names.fresh(`${method.name}Async`), local));
  }
  const declaration = block(`${prefix}class ${name} extends py.Instance`, members, '\n\n');
  return `${declaration}\n\n${signatures.join('\n')}`;
}
