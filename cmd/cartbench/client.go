package main

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"strings"
)

// client calls a cartd's storefront.
type client struct {
	http         *http.Client
	base, tenant string
}

// cartReply is the part of a cart that the journeys check.
type cartReply struct {
	CartToken string
	Bags      []struct{ Lines []lineReply }
	Totals    totals `json:"cartTotals"`
}

type lineReply struct {
	ID, VariantID string
	Quantity      int64
}

type totals struct{ Subtotal, DiscountTotal, Total int64 }

func (r *cartReply) lines() (lines []lineReply) {
	for _, bag := range r.Bags {
		lines = append(lines, bag.Lines...)
	}
	return lines
}

// call is one request, and the status that it must get.
type call struct {
	step, method, path, body string
	status                   int
}

func (c *client) do(ctx context.Context, token string, call call) (*cartReply, error) {
	req, err := http.NewRequestWithContext(ctx, call.method, c.base+"/store/cart"+call.path, strings.NewReader(call.body))
	if err != nil {
		return nil, err
	}
	for name, value := range map[string]string{"Content-Type": "application/json", "X-Cart-Token": token, "X-Tenant": c.tenant} {
		if value != "" {
			req.Header.Set(name, value)
		}
	}
	res, err := c.http.Do(req)
	if err != nil {
		return nil, err
	}
	defer res.Body.Close()
	body, err := io.ReadAll(res.Body)
	if err != nil {
		return nil, err
	}
	var envelope struct {
		Data               cartReply
		ErrorCode, Message string
	}
	err = json.Unmarshal(body, &envelope)
	if res.StatusCode != call.status {
		return nil, fmt.Errorf("status %d %s: %s", res.StatusCode, envelope.ErrorCode, envelope.Message)
	}
	return &envelope.Data, err
}
