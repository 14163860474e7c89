/* SPDX-License-Identifier: GPL-2.0-or-later */

/* A board for the tests: a plain I2C adapter with three register files on it,
 * and a GPIO chip that is wired to the first one's pins.
 *
 *   0x5c  TVP5150AM1, locked to PAL; line 0 is its RESETB, line 1 its PDN
 *   0x5d  TVP5154A, with four cores behind the select registers
 *   0x5e  a chip that is no TVP decoder
 */

#include <linux/gpio/driver.h>
#include <linux/i2c.h>
#include <linux/module.h>
#include <linux/platform_device.h>

#define ADDRESS_TVP5150 0x5c
#define ADDRESS_TVP5154 0x5d
#define ADDRESS_OTHER 0x5e

#define N_REGISTERS 256
#define N_CORES 4

#define REG_OUTPUTS 0x03
#define REG_ID 0x80
#define REG_STATUS_1 0x88
#define REG_STATUS_5 0x8c
#define REG_WRITE_SELECT 0xfe
#define REG_READ_SELECT 0xff

#define OUTPUTS_AT_RESET 0x01
#define LOCKED_AT_50_HZ 0x2e
#define DETECTED_PAL 0x83

enum
{
  LINE_RESETB,
  LINE_PDN,
  N_LINES
};

static unsigned int fail_every;
module_param (fail_every, uint, 0644);
MODULE_PARM_DESC (fail_every, "Fail one transfer in this many; 0 for none");

static bool brown_out;
module_param (brown_out, bool, 0644);
MODULE_PARM_DESC (brown_out, "Reset the TVP5150AM1 before the next transfer");

static bool powered = true;
module_param (powered, bool, 0444);
MODULE_PARM_DESC (powered, "The level of PDN at the start");

static char *bridge;
module_param (bridge, charp, 0444);
MODULE_PARM_DESC (bridge, "The platform device that the bus belongs to");

static u8 tvp5150[N_REGISTERS], tvp5154[N_CORES][N_REGISTERS];
static u8 other[N_REGISTERS] = { [REG_ID] = 0x12, 0x34 };
static u8 write_select = 1, read_select;
static bool levels[N_LINES];

static void
reset_core (u8 *registers, u8 id_low, u8 rom)
{
  memset (registers, 0, N_REGISTERS);
  registers[REG_OUTPUTS] = OUTPUTS_AT_RESET;
  registers[REG_ID] = 0x51;
  registers[REG_ID + 1] = id_low;
  registers[REG_ID + 2] = rom;
  registers[REG_STATUS_1] = LOCKED_AT_50_HZ;
  registers[REG_STATUS_5] = DETECTED_PAL;
}

static void
reset_tvp5150 (void)
{
  reset_core (tvp5150, 0x50, 4);
}

/* Writing either select register clears the other. */
static void
write_tvp5154 (u8 reg, u8 value)
{
  if (reg >= REG_WRITE_SELECT) {
    write_select = reg == REG_WRITE_SELECT ? value : 0;
    read_select = reg == REG_READ_SELECT ? value : 0;
    return;
  }
  for (int core = 0; core < N_CORES; core++) {
    if (write_select & BIT (core))
      tvp5154[core][reg] = value;
  }
}

static u8
read_tvp5154 (u8 reg)
{
  if (reg >= REG_WRITE_SELECT)
    return reg == REG_WRITE_SELECT ? write_select : read_select;
  for (int core = 0; core < N_CORES; core++) {
    if (read_select & BIT (core))
      return tvp5154[core][reg];
  }
  return 0;
}

static bool
answers (u16 address)
{
  if (address == ADDRESS_TVP5150)
    return levels[LINE_RESETB] && levels[LINE_PDN];
  return address == ADDRESS_TVP5154 || address == ADDRESS_OTHER;
}

static void
exchange_byte (const struct i2c_msg *message, u8 reg, u8 *byte)
{
  u8 *registers = message->addr == ADDRESS_TVP5150 ? tvp5150 : other;
  bool is_read = message->flags & I2C_M_RD;

  if (message->addr == ADDRESS_TVP5154 && is_read)
    *byte = read_tvp5154 (reg);
  else if (message->addr == ADDRESS_TVP5154)
    write_tvp5154 (reg, *byte);
  else if (is_read)
    *byte = registers[reg];
  else
    registers[reg] = *byte;
}

static int
transfer (struct i2c_adapter *adapter, struct i2c_msg *messages, int count)
{
  static unsigned int transfers;
  unsigned int period = READ_ONCE (fail_every);
  u8 reg = 0;

  if (xchg (&brown_out, false))
    reset_tvp5150 ();
  if (period && ++transfers % period == 0)
    return -EIO;

  for (struct i2c_msg *message = messages; message < messages + count;
       message++) {
    int at = 0;

    if (!answers (message->addr))
      return -ENXIO;
    if (!(message->flags & I2C_M_RD) && message->len > 0)
      reg = message->buf[at++];
    while (at < message->len)
      exchange_byte (message, reg++, &message->buf[at++]);
  }

  /* Another process gets its chance between any two transfers. */
  yield ();
  return count;
}

static u32
functionality (struct i2c_adapter *adapter)
{
  return I2C_FUNC_I2C | I2C_FUNC_SMBUS_EMUL;
}

static const struct i2c_algorithm algorithm = {
  .master_xfer = transfer,
  .functionality = functionality,
};

static struct i2c_adapter adapter = {
  .owner = THIS_MODULE,
  .name = "tvp-board",
  .algo = &algorithm,
};

static void
set_line (struct gpio_chip *chip, unsigned int line, int level)
{
  levels[line] = level;
  if (!levels[LINE_RESETB])
    reset_tvp5150 ();
}

static int
drive_line (struct gpio_chip *chip, unsigned int line, int level)
{
  set_line (chip, line, level);
  return 0;
}

/* The base is fixed because the kernel's trace shows lines by global number. */
static struct gpio_chip pins = {
  .owner = THIS_MODULE,
  .label = "tvp-board",
  .base = 0,
  .ngpio = N_LINES,
  .set = set_line,
  .direction_output = drive_line,
};

static int __init
board_init (void)
{
  int error;

  levels[LINE_RESETB] = true;
  levels[LINE_PDN] = powered;
  reset_tvp5150 ();
  for (int core = 0; core < N_CORES; core++)
    reset_core (tvp5154[core], 0x54, 2);

  if (bridge)
    adapter.dev.parent =
        bus_find_device_by_name (&platform_bus_type, NULL, bridge);
  error = i2c_add_adapter (&adapter);
  put_device (adapter.dev.parent);
  if (error)
    return error;

  error = gpiochip_add_data (&pins, NULL);
  if (error)
    i2c_del_adapter (&adapter);
  return error;
}

static void __exit
board_exit (void)
{
  gpiochip_remove (&pins);
  i2c_del_adapter (&adapter);
}

module_init (board_init);
module_exit (board_exit);
MODULE_DESCRIPTION ("I2C bus and GPIO lines for gst-tvp's tests");
MODULE_LICENSE ("GPL");
