// Our colours follow Streamlit's theme, which the visitor can change at any time.

import { themeStyle, watchTheme } from "../streamlit/page.js";

export function followTheme() {
  const follow = () => (document.documentElement.dataset.theme = themeStyle().colorScheme === "dark" ? "dark" : "light");
  follow();
  watchTheme(follow);
}
