// Building the page. Users' text only ever becomes text nodes, never markup.

const find = (selector) => document.querySelector(selector);

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function fillList(list, lines) {
  list.replaceChildren(...lines.map((line) => element("li", {}, line)));
}

/** Show lines of text beside the pointer, or nothing if there are none. */
function showTooltip(lines) {
  const tooltip = find("#tooltip");
  tooltip.hidden = lines.length === 0;
  tooltip.replaceChildren(...lines.map((line) => element("div", {}, line)));
}

addEventListener("pointermove", ({ clientX, clientY }) => {
  const side = (place, size) => (place > size / 2 ? "calc(-100% - 14px)" : "14px");
  Object.assign(find("#tooltip").style, {
    left: `${clientX}px`,
    top: `${clientY}px`,
    translate: `${side(clientX, innerWidth)} ${side(clientY, innerHeight)}`,
  });
});
