import { fileURLToPath } from 'node:url';
import ts from 'typescript';

const INDEX = fileURLToPath(new URL('../../dist/index.d.ts', import.meta.url));
const FOLDER = INDEX.replaceAll('\\', '/').replace(/index\.d\.ts$/, '');

const program = ts.createProgram([INDEX], { module: ts.ModuleKind.NodeNext, noLib: true, types: [] });
const checker = program.getTypeChecker();

const resolved = (symbol: ts.Symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
const ownDeclarations = (symbol: ts.Symbol) =>
  (symbol.declarations ?? []).filter((node) => node.getSourceFile().fileName.startsWith(FOLDER));
const isDocumented = (node: ts.Node) => node.getFullText().trimStart().startsWith('/**');
const isPrivate = (node: ts.Declaration) =>
  (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.NonPublicAccessibilityModifier) !== 0 ||
  node.getText().startsWith('#');

/** The named types of the package that a declaration mentions. */
function typesIn(node: ts.Node): ts.Symbol[] {
  const found: ts.Symbol[] = [];
  const visit = (child: ts.Node) => {
    if (ts.isClassElement(child) && isPrivate(child)) return;
    const name = ts.isTypeReferenceNode(child)
      ? child.typeName
      : ts.isExpressionWithTypeArguments(child) && child.expression;
    const symbol = name && checker.getSymbolAtLocation(name);
    if (symbol && !(symbol.flags & ts.SymbolFlags.TypeParameter)) found.push(resolved(symbol));
    ts.forEachChild(child, visit);
  };
  visit(node);
  return found.filter((symbol) => ownDeclarations(symbol).length > 0);
}

/** What the built package's declarations say of each export. */
export const EXPORTS = checker
  .getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(INDEX)!)!)
  .map((exported) => {
    const symbol = resolved(exported);
    const nodes = ownDeclarations(symbol);
    const members = nodes
      .flatMap((node): ts.NamedDeclaration[] =>
        ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) ? [...node.members] : [],
      )
      .filter((member) => member.name && !isPrivate(member));
    return {
      name: exported.name,
      isDocumented: [...nodes, ...(checker.getImmediateAliasedSymbol(exported)?.declarations ?? [])].some(isDocumented),
      bareMembers: members.filter((member) => !isDocumented(member)).map((member) => member.name!.getText()),
      types: nodes.flatMap(typesIn).map(({ name }) => name),
    };
  });
