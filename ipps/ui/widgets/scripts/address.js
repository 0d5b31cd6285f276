// Keeps the address bar on the visitor's current moment, and the keyboard shortcuts alive.

// A slider or menu that kept the focus after a click would swallow the shortcuts.
function releaseFocus({ target }) {
  const widget = '[data-testid="stSlider"], [data-testid="stButtonGroup"], [data-testid="stCheckbox"], [role="option"]';
  const held = document.activeElement?.closest('[data-testid="stSlider"]');
  if (document.querySelector(".st-key-step_top, .st-key-learn_top") && (held || target.closest?.(widget))) {
    setTimeout(() => document.activeElement?.blur(), 80);
  }
}

export default function ({ data }) {
  document.cookie = `${data.cookie}; path=/; SameSite=Lax`;
  // Streamlit's own query parameters would add an entry to the browser's history at every step.
  history.replaceState(history.state, "", `${location.pathname}?${data.query}`);
  if (!window.ippsListening) document.addEventListener("pointerup", releaseFocus, true);
  window.ippsListening = true;
}
