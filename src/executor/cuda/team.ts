// The GPUs of one executor: opening them, testing them, and finding their links.
import { warn } from "../../support/node.js";
import type { CudaAddon, DeviceInfo, Optimizations, Placement, Roster, Seat } from "./addon.js";
import { acquireDevice, newSerial, releaseDevices } from "./devices.js";
import { abandonArrays, evacuate } from "./memory.js";
import { computesCorrectly } from "./self-check.js";

export interface Gpu extends Placement, DeviceInfo {
  readonly memoryLimit: number;
}

export interface TeamSettings {
  readonly optimizations: Optimizations;
  readonly links: "test" | "trust" | "off";
  /** Whether a GPU that does not work is left out with a warning, as it is when the user has named none. */
  readonly mayLeaveOut: boolean;
}

const collectedTeams = new FinalizationRegistry<number>((user) => {
  abandonArrays(user);
  releaseDevices(user);
});

export class Team {
  readonly serial = newSerial();
  readonly addon: CudaAddon;
  readonly settings: TeamSettings;
  #gpus: readonly Gpu[];
  #roster: Roster | undefined;
  #linked: Roster | undefined;
  #disposed = false;

  /** The GPUs of a node must be side by side. */
  constructor(addon: CudaAddon, gpus: readonly Gpu[], settings: TeamSettings) {
    this.addon = addon;
    this.settings = settings;
    this.#gpus = gpus;
    collectedTeams.register(this, this.serial);
  }

  get gpus(): readonly Gpu[] {
    return this.#gpus;
  }

  get disposed(): boolean {
    return this.#disposed;
  }

  /** Opens the GPUs and tests each, unless that has been done. The roster has no links. */
  open(): Roster {
    if (this.#roster !== undefined) return this.#roster;
    const { addon, serial, settings } = this;
    // All start to open before any is waited for.
    const seats = this.#gpus.map((gpu) => ({
      handle: acquireDevice(addon, gpu, serial),
      memoryLimit: gpu.memoryLimit,
    }));
    const faults = this.#gpus.map((gpu, k) => this.#faultOf(gpu, seats[k]));
    const firstFault = faults.find((fault) => fault !== undefined);
    if (firstFault !== undefined && !(settings.mayLeaveOut && faults.includes(undefined))) {
      releaseDevices(serial);
      throw new Error(firstFault);
    }
    faults.forEach((fault, k) => {
      if (fault === undefined) return;
      releaseDevices(serial, seats[k].handle);
      warn("MSREP_UNUSABLE_GPU", `msrep goes on without GPU ${this.#gpus[k].id}: ${fault}.`);
    });
    const works = (_: unknown, k: number): boolean => faults[k] === undefined;
    this.#gpus = this.#gpus.filter(works);
    return (this.#roster = { seats: seats.filter(works), threaded: settings.optimizations.threaded });
  }

  /** The roster with its links. They are opened only when a step could use them, since they make allocation slower. */
  linked(): Roster {
    const roster = this.open();
    const { optimizations, links } = this.settings;
    if (roster.seats.length === 1 || !optimizations.offloaded || links === "off") return roster;
    if (this.#linked !== undefined) return this.#linked;
    const opened = { ...roster, ...this.addon.openLinks(roster) };
    return (this.#linked = links === "test" && opened.links.includes(1) ? this.#withSoundLinks(opened) : opened);
  }

  /** Brings its vectors home, and lets go of the GPUs. */
  dispose(): void {
    evacuate(this.serial);
    releaseDevices(this.serial);
    this.#disposed = true;
  }

  #withSoundLinks(opened: Required<Roster>): Roster {
    const { links } = this.addon.testLinks(opened);
    const [gpus, count] = [this.#gpus, this.#gpus.length];
    const bad = [...links.keys()].filter((k) => links[k] < opened.links[k]);
    if (bad.length > 0)
      warn(
        "MSREP_BAD_PEER_LINK",
        "msrep does without the peer links that gave a wrong answer to a small test: " +
          bad.map((k) => `GPU ${gpus[k % count].id} to ${gpus[Math.floor(k / count)].id}`).join(", ") +
          ". See whether the IOMMU or PCIe ACS is on.",
      );
    return { ...opened, links };
  }

  /** What is wrong with a GPU, and the cure. */
  #faultOf({ id, problem, capability }: Gpu, seat: Seat): string | undefined {
    const { addon, serial, settings } = this;
    try {
      if (problem !== undefined) throw new Error(problem);
      addon.awaitDevice(seat.handle);
      if (computesCorrectly(addon, seat, serial, settings.optimizations.offloaded)) return undefined;
      throw new Error(`device ${id} gave a wrong answer to a small test product`);
    } catch (error) {
      const { message } = error as Error;
      return `${message}. ${cureFor(message, capability, addon.toolkit)}`;
    }
  }
}

function cureFor(message: string, capability: number, toolkit: number): string {
  if (!message.includes("cudaErrorNoKernelImageForDevice"))
    return "Leave that device out of `devices`, update the driver";
  if (capability < 7) return "msrep needs compute capability 7.0 or later. Leave that device out of `devices`";
  return capability < 7.5 && toolkit >= 13
    ? `CUDA ${toolkit} cannot compile for compute capability ${capability.toFixed(1)}, so this GPU needs CUDA 12. ` +
        "Install that and run `npm rebuild msrep`"
    : "msrep was built for other GPUs. Run `npm rebuild msrep` on this machine";
}
