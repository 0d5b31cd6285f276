import css from "@eslint/css";
import js from "@eslint/js";
import compatibility from "@mdn/browser-compat-data" with { type: "json" };
import globals from "globals";

// The oldest browsers that the manual promises.
const OLDEST = { safari: 16.4, safari_ios: 16.4, firefox: 121, chrome: 117 };
// An iPhone never has full screen, so that is always guarded. The rest are names of our own too.
const EXEMPT = /fullscreen|^(command|serial|share)$/i;

const isSupported = ({ __compat }) =>
  Object.entries(OLDEST).every(([browser, oldest]) =>
    [__compat.support[browser]].flat().some((s) => !s.flags && !s.prefix && parseFloat(`${s.version_added}`.replace("≤", "")) <= oldest),
  );

/** The members of every interface and built-in object, each with its data. */
function* members(owners) {
  for (const [owner, data] of Object.entries(owners)) {
    for (const [key, member] of Object.entries(data)) {
      if (member.__compat) yield [owner, key.replace(/_static$/, "").replace(/^(.*)_event$/, "on$1"), member];
    }
  }
}

const all = [...members(compatibility.api), ...members(compatibility.javascript.builtins)];
const somewhere = new Set(all.filter(([, , data]) => isSupported(data)).map(([, name]) => name));
const EVERYDAY = /^(Window|Document|Navigator|Node|Element|HTML\w*Element|URL\w*|Abort\w+|Array|Object|Map|Set|Promise|String|Math|Uint8Array)$/;
const message = "The oldest browsers that we support lack this.";
const tooNew = all.filter(([owner, name, data]) => EVERYDAY.test(owner) && !isSupported(data) && !EXEMPT.test(name));
// A linter does not know an object's type, so a name counts if no interface has it in those browsers.
const properties = tooNew.map(([object, property]) => (somewhere.has(property) ? { object, property, message } : { property, message }));
const newGlobals = [
  ...Object.entries({ ...compatibility.api, ...compatibility.javascript.builtins }).filter(([, data]) => !isSupported(data)).map(([name]) => name),
  ...tooNew.filter(([owner]) => owner === "Window").map(([, name]) => name),
];

export default [
  {
    files: ["**/*.js"],
    languageOptions: { ecmaVersion: 2023, globals: globals.browser },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-restricted-globals": ["error", ...new Set(newGlobals)],
      "no-restricted-properties": ["error", ...new Map(properties.map((each) => [JSON.stringify(each), each])).values()],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
  {
    files: ["**/*.css"],
    language: "css/css",
    plugins: { css },
    rules: {
      // All browsers had these by the end of 2022. Each exception is in the oldest ones, or harmless.
      "css/use-baseline": [
        "error",
        {
          available: 2022,
          allowAtRules: ["page"],
          allowFunctions: ["fit-content"],
          allowProperties: [
            ...["container-type", "outline", "user-select"],
            ...["accent-color", "field-sizing", "paint-order", "print-color-adjust", "scrollbar-width"],
          ],
          allowPropertyValues: { "break-after": ["avoid"], "grid-template-columns": ["subgrid"] },
          allowSelectors: ["fullscreen", "has"],
        },
      ],
      "no-restricted-syntax": [
        "error",
        { selector: "Raw[value=/light-dark\\(/], Function[name='light-dark'], NestingSelector", message },
        {
          selector: "Block:not(:has(Declaration[property='-webkit-user-select'])) > Declaration[property='user-select']",
          message: "Safari needs -webkit-user-select too.",
        },
      ],
    },
  },
];
