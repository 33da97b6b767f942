// Checks that style sheets parse, and that each property and value is one that CSS has.
/* eslint-env node */
const fs = require('fs');
const css = require('css-tree');

for (const file of process.argv.slice(2)) {
  const report = (line, message) => {
    console.error(`${file}:${line}: ${message}`);
    process.exitCode = 1;
  };
  const sheet = css.parse(
      fs.readFileSync(file, 'utf8'),
      {positions: true, onParseError: error => report(error.line, error.message)});
  css.walk(sheet, node => {
    if (node.type !== 'Declaration' || node.property.startsWith('--')) return;
    const usesVariable = css.generate(node.value).includes('var(');
    const error = usesVariable ? css.lexer.checkPropertyName(node.property) :
                                 css.lexer.matchDeclaration(node).error;
    if (error) report(node.loc.start.line, error.message);
  });
}
