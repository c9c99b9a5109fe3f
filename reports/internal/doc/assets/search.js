
// Searching ignores case and diacritics, and takes all dashes for one.
const plainLetters = {ß: "ss", ø: "o", ł: "l", đ: "d", æ: "ae", œ: "oe", ı: "i"};
const fold = text => text.toLowerCase().normalize("NFKD").replace(/\p{M}/gu, "").replace(/\p{Pd}/gu, "-").replace(/[ßøłđæœı]/g, letter => plainLetters[letter]);

// The runs of whole words that find a verdict. A denial is found only with its
// first word, so that "binomial" does not find "not binomial".
function phrasesOf(verdict) {
  const words = fold(verdict).split(" "), phrases = [];
  const starts = /^(no|not|never)$/.test(words[0]) ? 1 : words.length;
  for (let from = 0; from < starts; from++) {
    for (let to = from + 1; to <= words.length; to++) phrases.push(words.slice(from, to).join(" "));
  }
  return phrases;
}

// matcher gives the test of a row for what was typed; known has the phrases of all
// rows. Any part of a name will do, except that "complete" is no part of "incomplete".
function matcher(typed, known) {
  const words = fold(typed).split(/\s+/).filter(Boolean), tests = [];
  while (words.length > 0) {
    let length = words.length;
    while (length > 1 && !known.has(words.slice(0, length).join(" "))) length--;
    const term = words.splice(0, length).join(" ");
    const undenied = row => row.names.split(term).slice(0, -1).some(before => !/\b(in|un|non-?|not )$/.test(before));
    tests.push(known.has(term) ? row => row.phrases.has(term) || undenied(row) : row => row.names.includes(term));
  }
  return row => tests.every(test => test(row));
}
