const [form, words, sort, shown] = ["filter", "words", "sort", "shown"].map(id => document.getElementById(id));
const cases = [...document.querySelectorAll(".case")].map(element => ({
  element,
  text: element.textContent.toLowerCase(),
  sorts: ["", ...element.dataset.sorts.split(" ")],
}));

function filter() {
  const wanted = words.value.toLowerCase().split(/\s+/);
  for (const { element, text, sorts } of cases) {
    element.hidden = !sorts.includes(sort.value) || !wanted.every(word => text.includes(word));
  }
  shown.value = `${cases.filter(({ element }) => !element.hidden).length} of ${cases.length} cases`;
}

// A link from a chart leads to a case that may be folded or filtered out.
function reveal() {
  const target = document.getElementById(location.hash.slice(1));
  if (!target?.matches(".case")) return;
  if (target.hidden) {
    form.reset();
    filter();
  }
  target.open = true;
  target.scrollIntoView();
}

form.hidden = false;
form.addEventListener("input", filter);
form.addEventListener("submit", event => event.preventDefault());
addEventListener("hashchange", reveal);
words.value = new URLSearchParams(location.search).get("filter") ?? words.value;
filter();
reveal();
