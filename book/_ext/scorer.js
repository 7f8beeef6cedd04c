// Sphinx's search, with a chapter before a reference page, unless a function or class is named.
var Scorer = {
  objNameMatch: 11,
  objPartialMatch: 1,
  objPrio: {},
  objPrioDefault: 0,
  title: 15,
  partialTitle: 7,
  term: 5,
  partialTerm: 2,
  score: ([page, title, , , score]) => {
    if (page.startsWith("notebooks/")) return score + 4;
    if (page === "book/bibliography") return score / 10;
    const isMember = /^alloclib\.[A-Z]\w*\./.test(title);
    return isMember ? score / 2 : score;
  },
};
