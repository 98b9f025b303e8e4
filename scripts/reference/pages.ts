/** Puts a whole chapter or namespace on one page, where TypeDoc would give each function its own. */
import {
  DefaultTheme,
  type DefaultThemeRenderContext,
  JSX,
  KindRouter,
  type PageEvent,
  type PageKind,
  Reflection,
  ReflectionKind,
  type RouterTarget,
} from 'typedoc';

/** Whether this is a chapter or a namespace: a module that is not itself an entry point. */
export function isOnePage(reflection: Reflection | undefined): boolean {
  return reflection?.kindOf(ReflectionKind.SomeModule) === true && !reflection.parent!.isProject();
}

export class OnePageRouter extends KindRouter {
  protected override getPageKind(target: RouterTarget): PageKind | undefined {
    const isInline =
      target instanceof Reflection &&
      isOnePage(target.parent) &&
      target.kindOf(ReflectionKind.Function | ReflectionKind.Variable | ReflectionKind.TypeAlias);
    return isInline ? undefined : super.getPageKind(target);
  }
}

export class OnePageTheme extends DefaultTheme {
  override getRenderContext(page: PageEvent<Reflection>): DefaultThemeRenderContext {
    const context = super.getRenderContext(page);
    if (!isOnePage(page.model)) return context;
    // TypeDoc's own heading would call a chapter a module.
    context.header = ({ model }) =>
      JSX.createElement(
        'div',
        { class: 'tsd-page-title' },
        context.breadcrumbs(model),
        JSX.createElement('h1', null, model.name),
      );
    context.moduleReflection = (module) =>
      JSX.createElement(
        JSX.Fragment,
        null,
        context.commentSummary(module),
        context.commentTags(module),
        context.index(module),
        context.members(module),
      );
    return context;
  }
}
