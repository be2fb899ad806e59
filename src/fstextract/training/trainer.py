"""The one training loop: timed, resumable, and the same for every network."""

import logging
import os
import time
from collections.abc import Callable
from pathlib import Path

import torch
from torch import Tensor, nn

from fstextract.training.muon import Muon

log = logging.getLogger(__name__)

Progress = Callable[[float], None]  # told how much is done

_SAVE_EVERY = 120  # seconds, or a sixth of a short run
_REPORT_EVERY = 5  # saves: scoring the reserve takes seconds from training
_WARM_UP_STEPS = 150
_LOSS_SCALE = 256  # a GPU may run LSTMs in float16, where small gradients vanish; neither optimiser minds the scale


def train(
    network: nn.Module,
    batch_loss: Callable[[], Tensor],
    checkpoint: Path,
    minutes: float,
    rates: tuple[float, float],
    report: Callable[[], str] = str,
    progress: Progress = lambda done: None,
) -> None:
    """Train until the checkpoint holds `minutes` of work, the rate going in a line from `rates[0]` to `rates[1]`."""
    network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    device = next(network.parameters()).device.type
    has_bfloat16 = device == "cuda" or torch.cpu._is_avx512_bf16_supported()
    muon, adam = _optimisers(network, torch.bfloat16 if has_bfloat16 else torch.float32)
    spent, step = 0.0, 0
    if checkpoint.exists():
        saved = torch.load(checkpoint, device)
        network.load_state_dict(saved["weights"])
        spent, step = saved["seconds"], saved["step"]
    started, saved_at, losses = time.monotonic() - spent, spent, list[float]()
    saves = 0
    network.train()
    while spent < 60 * minutes:
        rate = rates[0] + (rates[1] - rates[0]) * spent / (60 * minutes)
        rate *= min((step + 1) / min(_WARM_UP_STEPS, 30 * minutes), 1)
        network.zero_grad()
        with torch.autocast(device, torch.bfloat16, enabled=has_bfloat16):
            loss = batch_loss()
        (_LOSS_SCALE * loss).backward()
        if nn.utils.clip_grad_norm_(network.parameters(), 2.0 * _LOSS_SCALE).isfinite():
            muon.step(rate)
            adam.param_groups[0]["lr"] = rate
            adam.step()
        losses.append(loss.item())
        spent, step = time.monotonic() - started, step + 1
        progress(min(spent / (60 * minutes), 1))
        if spent - saved_at > min(_SAVE_EVERY, 10 * minutes) or spent >= 60 * minutes:
            unfinished = checkpoint.with_suffix(".part")
            torch.save({"weights": network.state_dict(), "seconds": spent, "step": step}, unfinished)
            unfinished.replace(checkpoint)
            summary = f"{spent / 60:.0f} min, step {step}, loss {sum(losses) / len(losses):.3f}"
            saved_at, losses, saves = spent, [], saves + 1
            if saves % _REPORT_EVERY == 0 or spent >= 60 * minutes:
                network.eval()
                with torch.no_grad():
                    summary += f", {report()}"
                network.train()
            log.info("%s: %s", checkpoint.stem, summary)
    network.eval()


def training_device() -> torch.device:
    return torch.device("cuda" if torch.cuda.is_available() else "cpu")


def spare_cores() -> int:
    """That can make examples while another learns from them."""
    return max((os.cpu_count() or 1) - 2, 0)


def load_weights(network: nn.Module, checkpoint: Path) -> None:
    network.load_state_dict(torch.load(checkpoint, "cpu")["weights"])
    network.eval()


def _optimisers(network: nn.Module, precision: torch.dtype) -> tuple[Muon, torch.optim.AdamW]:
    """Muon for the hidden matrices, which needs far fewer steps than Adam, and AdamW for the rest."""
    named = dict(network.named_parameters())
    hidden = [p for name, p in named.items() if p.ndim > 1 and p.shape[1] > 4 and "head" not in name]
    rest = [p for p in named.values() if all(p is not other for other in hidden)]
    return Muon(hidden, precision), torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=0, fused=True)
