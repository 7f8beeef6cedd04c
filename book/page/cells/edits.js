// The reader's edits, kept in this browser with the book's code that they were made to.
const keyOf = (id) => `alloclib ${location.pathname} ${id}`;

// Returns { original, source }, or null.
export function storedEdit(id) {
  try {
    return JSON.parse(localStorage.getItem(keyOf(id)));
  } catch {
    return null;
  }
}

// Returns whether the browser allowed it.
export function storeEdit(id, original, source) {
  try {
    if (source === original) localStorage.removeItem(keyOf(id));
    else localStorage.setItem(keyOf(id), JSON.stringify({ original, source }));
    return true;
  } catch {
    return false;
  }
}
