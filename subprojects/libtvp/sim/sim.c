/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The board around a simulated chip: its bus, its faults, and sharing it. */

#include "sim/sim.h"

#include "sim/model.h"

#include <errno.h>

typedef struct
{
  guint references; /* under the boards lock */
  gchar *key; /* NULL if it is not shared */
  const TvpSimModel *model;
  guint address;

  GMutex bus_lock; /* tvp_bus_lock() */
  GMutex lock; /* the rest */
  TvpSimChip chip;
  guint transfers;
} Board;

struct _TvpSim
{
  Board *board;
  TvpSimCore *core;
};

typedef struct
{
  TvpBus parent;
  Board *board;
} SimBus;

G_LOCK_DEFINE_STATIC (boards);
static GSList *shared_boards;

static void
board_reset (Board *board)
{
  g_free (board->chip.state);
  board->chip.state = g_malloc0 (board->model->chip_size);
  for (guint i = 0; i < board->model->chip->channels; i++) {
    board->chip.cores[i].model = board->model;
    board->chip.cores[i].index = i;
    tvp_sim_core_reset (&board->chip.cores[i]);
  }
}

static Board *
board_get (const TvpSimModel *model, guint address, const gchar *name)
{
  g_autofree gchar *key = name
      ? g_strdup_printf ("%s %x %s", model->chip->name, address, name)
      : NULL;
  Board *board = NULL;

  G_LOCK (boards);
  for (GSList *item = shared_boards; item && !board; item = item->next) {
    if (g_strcmp0 (((Board *) item->data)->key, key) == 0)
      board = item->data;
  }
  if (!board) {
    board = g_new0 (Board, 1);
    board->model = model;
    board->address = address;
    g_mutex_init (&board->lock);
    g_mutex_init (&board->bus_lock);
    board_reset (board);
    board->key = g_steal_pointer (&key);
    if (board->key)
      shared_boards = g_slist_prepend (shared_boards, board);
  }
  board->references++;
  G_UNLOCK (boards);
  return board;
}

static void
board_unref (Board *board)
{
  gboolean last;

  G_LOCK (boards);
  last = --board->references == 0;
  if (last)
    shared_boards = g_slist_remove (shared_boards, board);
  G_UNLOCK (boards);
  if (!last)
    return;

  for (guint i = 0; i < TVP_SIM_MAX_CORES; i++)
    tvp_sim_core_clear (&board->chip.cores[i]);
  g_mutex_clear (&board->lock);
  g_mutex_clear (&board->bus_lock);
  g_free (board->chip.state);
  g_free (board->key);
  g_free (board);
}

/* Returns the errno with which a transfer fails before it reaches the chip. */
static gint
begin_transfer (SimBus *bus)
{
  Board *board = bus->board;

  if (bus->parent.address != board->address)
    return ENXIO;

  board->transfers++;
  for (guint i = 0; i < board->model->chip->channels; i++) {
    TvpSimCore *core = &board->chip.cores[i];

    if (core->signal.flags & TVP_SIGNAL_NO_POWER)
      return ENXIO;
    if ((core->signal.flags & TVP_SIGNAL_BUS_FAULT) ||
        (core->signal.fail_from && board->transfers >= core->signal.fail_from))
      return EIO;
  }
  return 0;
}

static gint
bus_write (TvpBus *bus, guint8 reg, const guint8 *data, gsize size)
{
  Board *board = ((SimBus *) bus)->board;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);
  gint number = begin_transfer ((SimBus *) bus);

  if (number == 0 && !board->model->write (&board->chip, reg, data, size))
    return EINVAL;
  return number;
}

static gint
bus_read (TvpBus *bus, guint8 reg, guint8 *data, gsize size)
{
  Board *board = ((SimBus *) bus)->board;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&board->lock);
  gint number = begin_transfer ((SimBus *) bus);

  if (number != 0)
    return number;
  for (guint i = 0; i < board->model->chip->channels; i++)
    tvp_sim_update_status (&board->chip.cores[i]);
  return board->model->read (&board->chip, reg, data, size) ? 0 : EINVAL;
}

static void
bus_set_locked (TvpBus *bus, gboolean locked)
{
  if (locked)
    g_mutex_lock (&((SimBus *) bus)->board->bus_lock);
  else
    g_mutex_unlock (&((SimBus *) bus)->board->bus_lock);
}

static void
bus_free (TvpBus *bus)
{
  board_unref (((SimBus *) bus)->board);
  g_free (bus);
}

TvpBus *
tvp_sim_open_bus (TvpSim *self, guint address)
{
  static const TvpBusOps ops = { bus_write, bus_read, bus_set_locked, NULL,
    bus_free };
  SimBus *bus = g_new (SimBus, 1);

  tvp_bus_init (
      &bus->parent, &ops, "the simulator", tvp_bus_normalize_address (address));
  bus->board = self->board;
  G_LOCK (boards);
  self->board->references++;
  G_UNLOCK (boards);
  return &bus->parent;
}

static void
plug_in (TvpSim *self, const TvpSimSignal *signal)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->board->lock);

  if (signal->flags & TVP_SIGNAL_NO_POWER)
    board_reset (self->board);
  self->core->signal = *signal;
  tvp_sim_update_status (self->core);
}

gboolean
tvp_sim_set_signal (TvpSim *self, const gchar *text, GError **error)
{
  TvpSimSignal signal;

  if (!tvp_sim_signal_parse (text, &signal, error))
    return FALSE;
  plug_in (self, &signal);
  return TRUE;
}

void
tvp_sim_set_square_pixel_clock (TvpSim *self, gboolean square)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->board->lock);

  self->core->square_pixel_clock = square;
}

void
tvp_sim_set_narrow_bus (TvpSim *self, gboolean narrow)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->board->lock);

  self->core->narrow_bus = narrow;
}

void
tvp_sim_get_format (TvpSim *self, TvpFormat *format)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->board->lock);

  *format = tvp_sim_core_format (self->core);
}

GBytes *
tvp_sim_run_frame (TvpSim *self, TvpFormat *format)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker =
      g_mutex_locker_new (&self->board->lock);

  return tvp_sim_render (self->core, format);
}

TvpSim *
tvp_sim_new (const gchar *name, guint address, guint channel, const gchar *text,
    GError **error)
{
  const TvpChip *chip = name && !g_str_equal (name, "auto")
      ? tvp_chip_by_name (name)
      : tvp_chips[0];
  TvpSimSignal signal;
  TvpSim *self;

  if (!chip) {
    g_autofree gchar *shown = tvp_printable (name);

    g_set_error (error, TVP_ERROR, TVP_ERROR_VALUE,
        "The simulator has no chip \"%s\"", shown);
    return NULL;
  }
  if (!tvp_sim_signal_parse (text, &signal, error))
    return NULL;

  /* A channel that the chip lacks is for the driver to refuse. */
  self = g_new (TvpSim, 1);
  self->board = board_get (tvp_sim_model_of (chip),
      tvp_bus_normalize_address (address), signal.board);
  self->core = &self->board->chip.cores[CLAMP (channel, 1, chip->channels) - 1];
  plug_in (self, &signal);
  return self;
}

void
tvp_sim_free (TvpSim *self)
{
  board_unref (self->board);
  g_free (self);
}
