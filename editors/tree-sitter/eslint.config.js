// ESLint is installed once, with the VS Code extension.

const { configs } = require("../vscode/node_modules/@eslint/js");

const names = ["grammar", "seq", "choice", "repeat", "repeat1", "optional", "field", "prec", "token", "alias"];
const globals = Object.fromEntries(names.map((name) => [name, "readonly"]));

module.exports = [configs.recommended, { languageOptions: { sourceType: "commonjs", globals } }];
