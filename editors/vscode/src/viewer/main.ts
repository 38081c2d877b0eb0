// Runs in the side panel: shows a picture, and zooms and pans it.

import type { Drawn, Picture } from "../protocol";
import type { FromViewer } from "./messages";

declare function acquireVsCodeApi(): { postMessage(message: FromViewer): void };

const [least, most, step] = [0.02, 8, 1.25];

/** A press that moves by more pixels than this pans, and is no click. */
const slack = 4;

const extension = acquireVsCodeApi();

function part(selector: string): HTMLElement {
  const found = document.querySelector<HTMLElement>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

const [view, sheet] = [part("main"), part("#sheet")];

let shown: Drawn | undefined;
let scale = 1;
/** Whether the scale follows the size of the panel, as it does until the user zooms. */
let isFitted = true;

/** Keeps the point of the picture that is at (x, y) in the view where it is. */
function zoom(wanted: number, x = view.clientWidth / 2, y = view.clientHeight / 2): void {
  if (!shown) return;
  const [left, top] = [(view.scrollLeft + x) / scale, (view.scrollTop + y) / scale];
  scale = Math.min(Math.max(wanted, least), most);
  isFitted = false;
  sheet.style.width = `${shown.width * scale}px`;
  sheet.style.height = `${shown.height * scale}px`;
  view.scrollTo(left * scale - x, top * scale - y);
  part("#actual").textContent = `${Math.round(100 * scale)}%`;
}

function fit(): void {
  if (!shown) return;
  zoom(Math.min(1, (view.offsetWidth - 1) / shown.width, (view.offsetHeight - 1) / shown.height));
  isFitted = true;
}

function show(picture: Picture): void {
  const before = shown;
  shown = "svg" in picture ? picture : undefined;
  part("p").textContent = "reason" in picture ? picture.reason : "";
  view.hidden = part("nav").hidden = !shown;
  if (!shown) return;
  const { title, svg, width, height, elements } = shown;
  part("img").setAttribute("alt", title);
  part("img").setAttribute("src", `data:image/svg+xml,${encodeURIComponent(svg)}`);
  const buttons = elements.flatMap(({ name, area: [left, top, right, bottom], location }) => {
    if (!location) return [];
    const button = document.createElement("button");
    button.title = button.ariaLabel = `Go to ${name}`;
    Object.assign(button.style, {
      left: `${(100 * left) / width}%`,
      top: `${(100 * top) / height}%`,
      width: `${(100 * (right - left)) / width}%`,
      height: `${(100 * (bottom - top)) / height}%`,
    });
    button.onclick = () => {
      extension.postMessage({ kind: "visit", location });
    };
    return [button];
  });
  part("#elements").replaceChildren(...buttons);
  // Another result on the same elements is seen from the same place.
  const names = (it: Drawn) => JSON.stringify(it.elements.map(({ name }) => name));
  if (!isFitted && before && names(before) === names(shown)) zoom(scale);
  else fit();
}

const actions: [string, string[], () => void][] = [
  [
    "#in",
    ["+", "="],
    () => {
      zoom(scale * step);
    },
  ],
  [
    "#out",
    ["-"],
    () => {
      zoom(scale / step);
    },
  ],
  [
    "#actual",
    ["1"],
    () => {
      zoom(1);
    },
  ],
  ["#fit", ["0"], fit],
  [
    "#save",
    [],
    () => {
      extension.postMessage({ kind: "save" });
    },
  ],
];
for (const [button, keys, action] of actions) {
  part(button).onclick = action;
  addEventListener("keydown", ({ key, ctrlKey, metaKey, altKey }) => {
    if (keys.includes(key) && !ctrlKey && !metaKey && !altKey) action();
  });
}

function zoomAt(event: MouseEvent, wanted: number): void {
  event.preventDefault();
  const { left, top } = view.getBoundingClientRect();
  zoom(wanted, event.clientX - left, event.clientY - top);
}

// A pinch arrives as a wheel with the control key.
view.addEventListener(
  "wheel",
  (event) => {
    if (event.ctrlKey || event.metaKey) zoomAt(event, scale * step ** -Math.max(-1, Math.min(event.deltaY / 20, 1)));
  },
  { passive: false },
);
view.ondblclick = (event) => {
  zoomAt(event, Math.max(1, 2 * scale));
};

let grip: { x: number; y: number; left: number; top: number } | undefined;
view.onpointerdown = ({ clientX: x, clientY: y, target }) => {
  // The scroll bars belong to the view itself.
  grip = target === view ? undefined : { x, y, left: view.scrollLeft, top: view.scrollTop };
};
view.onpointermove = ({ clientX, clientY, buttons, pointerId }) => {
  if (!grip || buttons !== 1) return;
  if (Math.hypot(clientX - grip.x, clientY - grip.y) > slack) view.setPointerCapture(pointerId);
  if (view.hasPointerCapture(pointerId)) view.scrollTo(grip.left + grip.x - clientX, grip.top + grip.y - clientY);
};

addEventListener("resize", () => {
  if (isFitted) fit();
});
addEventListener("message", ({ data }: MessageEvent<Picture>) => {
  show(data);
});
extension.postMessage({ kind: "ready" });
