/** Rearranges what TypeDoc has read: entry points by topic, and the C API by chapter. */
import {
  Comment,
  CommentTag,
  DeclarationReflection,
  type ProjectReflection,
  ReferenceReflection,
  type Reflection,
  ReflectionKind,
} from 'typedoc';
import { entries } from '../build/layout.ts';
import { chapterOf } from './chapters.ts';
import { topicOf, topics } from './topics.ts';

function sourceOf(reflection: Reflection): string {
  const declared =
    reflection instanceof ReferenceReflection ? reflection.getTargetReflectionDeep() : reflection;
  return reflection.project.getSymbolIdFromReflection(declared)?.packagePath ?? '';
}

function setCategory(reflection: Reflection, title: string): void {
  reflection.comment ??= new Comment();
  reflection.comment.blockTags.push(new CommentTag('@category', [{ kind: 'text', text: title }]));
}

/** Moves each name of an entry point into a module that stands for its chapter. */
function divideIntoChapters(entry: DeclarationReflection): void {
  const chapters = new Map<string, DeclarationReflection>();
  for (const member of [...entry.children!]) {
    const { part, title } = chapterOf(member.name, sourceOf(member));
    let chapter = chapters.get(title);
    if (!chapter) {
      chapter = new DeclarationReflection(title, ReflectionKind.Module, entry);
      entry.project.registerReflection(chapter, undefined, undefined);
      entry.addChild(chapter);
      setCategory(chapter, part);
      chapters.set(title, chapter);
    }
    entry.removeChild(member);
    member.parent = chapter;
    chapter.addChild(member);
  }
}

/**
 * Shows an inherited member only on the class that declares it, or a search would find it on every
 * wrapper. `PyObject` also shows the members of its own base class, which is not exported.
 */
function removeInherited(project: ProjectReflection): void {
  const members = project.getReflectionsByKind(ReflectionKind.ClassMember);
  const keyOf = (member: Reflection): string =>
    `${sourceOf(member)} ${project.getSymbolIdFromReflection(member)?.qualifiedName}`;
  const isAtHome = (member: Reflection): boolean =>
    !member.flags.isInherited || member.parent!.name === 'PyObject';
  const shown = new Set(members.filter(isAtHome).map(keyOf));
  const repeated = members.filter((member) => !isAtHome(member) && shown.has(keyOf(member)));
  for (const member of repeated) project.removeReflection(member);
}

export function arrange(project: ProjectReflection): void {
  removeInherited(project);
  for (const entry of project.children!) {
    entry.name = entries.find(({ name }) => name === entry.name)!.specifier;
    if (!(entry.name in topics)) divideIntoChapters(entry);
    else for (const each of entry.children!) setCategory(each, topicOf(entry.name, sourceOf(each)));
  }
}
