"use strict";

// Paints the network on a canvas. A camera puts the point (x, y) of the layout at
// (left + x * scale, top - y * scale).

const [UNLABELED, STRONG, WEAK] = [0, 1, 2];
const PLAIN = -1;
const INK = "#1c2430";
const PLAIN_COLOUR = "#566070";
const HAZE_COLOUR = "#bcc3cd";
const TIE_STYLES = {
  [STRONG]: { colour: PLAIN_COLOUR, width: 2.8, dash: [] },
  [WEAK]: { colour: "#8f98a4", width: 1, dash: [5, 4] },
  [UNLABELED]: { colour: "#cc3311", width: 1.4, dash: [2, 3] },
};
// More dashed lines than this are slow to draw, and look like noise.
const MOST_DASHED = 2000;
const MOST_NAMED = 160;

const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

class Picture {
  constructor(network, context, camera) {
    Object.assign(this, { network, context, camera });
    this.xs = network.x.map((x) => camera.left + x * camera.scale);
    this.ys = network.y.map((y) => camera.top - y * camera.scale);
    const crowd = Math.max(network.x.length, 1);
    this.radius = clamp((0.06 * camera.scale) / Math.sqrt(crowd) + 0.9, 1.4, 7);
  }

  sees(node) {
    const [x, y] = [this.xs[node], this.ys[node]];
    return x >= 0 && y >= 0 && x <= this.camera.width && y <= this.camera.height;
  }

  mayCross(tie) {
    const [one, other] = [this.network.from[tie], this.network.to[tie]];
    const misses = (values, size) =>
      Math.max(values[one], values[other]) < 0 || Math.min(values[one], values[other]) > size;
    return !misses(this.xs, this.camera.width) && !misses(this.ys, this.camera.height);
  }

  // Lines get finer as they get more, until weak ties are a haze behind the strong ones.
  drawTies(ties) {
    const { network, context, xs, ys } = this;
    const seen = ties.filter((tie) => this.mayCross(tie));
    const fineness = clamp((150 / seen.length) ** 0.22, 0.3, 1);
    const bend = network.bend / 2;
    for (const label of [WEAK, UNLABELED, STRONG]) {
      const style = TIE_STYLES[label];
      const lines = seen.filter((tie) => network.label[tie] === label);
      if (label === STRONG) {
        lines.sort((a, b) => (network.tieColour[a] !== PLAIN) - (network.tieColour[b] !== PLAIN));
      }
      const crowded = lines.length > MOST_DASHED;
      const ownColour = crowded && label === WEAK ? HAZE_COLOUR : style.colour;
      context.setLineDash(crowded ? [] : style.dash);
      context.globalAlpha = label === WEAK ? clamp((400 / seen.length) ** 0.3, 0.2, 1) : 1;
      for (const tie of lines) {
        const colour = label === STRONG ? network.colours[network.tieColour[tie]] : ownColour;
        const [one, other] = [network.from[tie], network.to[tie]];
        const [dx, dy] = [xs[other] - xs[one], ys[other] - ys[one]];
        context.strokeStyle = colour ?? style.colour;
        context.lineWidth = style.width * fineness * (colour ? 1 : 0.7);
        context.beginPath();
        context.moveTo(xs[one], ys[one]);
        if (bend) {
          const via = [xs[one] + dx / 2 + dy * bend, ys[one] + dy / 2 - dx * bend];
          context.quadraticCurveTo(...via, xs[other], ys[other]);
        } else {
          context.lineTo(xs[other], ys[other]);
        }
        context.stroke();
      }
    }
    context.globalAlpha = 1;
    context.setLineDash([]);
  }

  drawNodes(nodes, radius = this.radius) {
    const { network, context } = this;
    context.strokeStyle = "#fff";
    context.lineWidth = radius / 4;
    for (const node of nodes) {
      context.fillStyle = network.colours[network.nodeColour[node]] ?? PLAIN_COLOUR;
      this.circle(node, radius);
      context.fill();
      context.stroke();
    }
  }

  drawRing(node) {
    Object.assign(this.context, { strokeStyle: INK, lineWidth: 2 });
    this.circle(node, Math.max(this.radius, 3) + 3);
    this.context.stroke();
  }

  circle(node, radius) {
    this.context.beginPath();
    this.context.arc(this.xs[node], this.ys[node], radius, 0, 2 * Math.PI);
  }

  // Nodes rise by degree, and the best connected get their names first. No name covers another.
  drawNames(nodes) {
    const { context } = this;
    const seen = nodes.filter((node) => this.sees(node)).sort((a, b) => b - a);
    if (seen.length > MOST_NAMED) return;
    Object.assign(context, {
      font: "12px system-ui, sans-serif",
      textAlign: "center",
      lineJoin: "round",
      lineWidth: 3,
      strokeStyle: "#fff",
      fillStyle: INK,
    });
    const written = [];
    for (const node of seen) {
      const name = this.network.names[node];
      const half = context.measureText(name).width / 2 + 2;
      const x = this.xs[node];
      const isFree = (y) =>
        written.every((w) => Math.abs(w.x - x) >= w.half + half || Math.abs(w.y - y) >= 13);
      const y = [this.ys[node] - this.radius - 6, this.ys[node] + this.radius + 14].find(isFree);
      if (y === undefined) continue;
      written.push({ x, y, half });
      context.strokeText(name, x, y);
      context.fillText(name, x, y);
    }
  }
}
