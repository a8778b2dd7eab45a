// SPDX-License-Identifier: MIT

package row;
