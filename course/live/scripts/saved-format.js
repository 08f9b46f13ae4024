// Stamps a set's saved work with the version of its format, which docs/in-page.md describes.
// Work with no stamp is from release 0.2, and has format 1.

const FORMAT = 1;

/**
 * Stamp a set's work, and return whether this release knows its format. A later release's stamp is left as it is.
 * @param {string} keyPrefix begins the keys of the set's work
 */
export function stampFormat(keyPrefix) {
  // It must not begin with the prefix, since _static/live.js takes any such key for saved work.
  const key = keyPrefix.replace("condbern:", "condbern-format:");
  try {
    if (Number(localStorage.getItem(key)) > FORMAT) return false;
    localStorage.setItem(key, `${FORMAT}`);
  } catch {
    // A refusal is reported when there is something to save.
  }
  return true;
}
